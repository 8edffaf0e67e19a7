/* Says in which plugin the process met its end. The stack and the dynamic linker's list of objects
   tell, so calling a plugin costs nothing extra. */
#ifndef HOST_SYSTEM_CRASH_H
#define HOST_SYSTEM_CRASH_H

/* From now on a crash, or a plugin's call of `exit`, is reported. Call it after MPI has started,
   since MPI's libraries set handlers of their own. */
void crash_watch(void);

/* For a signal handler that is about to end the process: reports the event, with the plugin that
   was interrupted. */
void crash_report(const char *event);

/* Lets the signal end the process, so that it keeps its exit status and its core dump. */
void die_of(int signal_number);

#endif
