/* The heap may be broken by now, so nothing here allocates, or prints through a stream. */
#include "system/crash.h"

#include "base/memory.h"
#include "loader/manifest.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <link.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MAX_FRAMES = 64, HANDLER_STACK = 1 << 18, REPORT_SECONDS = 5 };

static const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP};
static const char EXPORTED[] = "scree_plugin";

SCREE_PRINTF(1, 2) static void say(const char *format, ...) {
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    (void)!write(STDERR_FILENO, text, strlen(text));
}

static struct link_map *object_at(const void *address) {
    Dl_info info;
    void *object = NULL;
    return dladdr1(address, &info, &object, RTLD_DL_LINKMAP) ? object : NULL;
}

/* NULL for any other object. Its names are searched first, since a dlsym that fails allocates. */
static const ScreePlugin *plugin_in(struct link_map *object) {
    uintptr_t names = 0;
    size_t size = 0;
    for (const ElfW(Dyn) *entry = object ? object->l_ld : NULL; entry && entry->d_tag; entry++) {
        if (entry->d_tag == DT_STRTAB) {
            names = entry->d_un.d_ptr + (entry->d_un.d_ptr < object->l_addr ? object->l_addr : 0);
        } else if (entry->d_tag == DT_STRSZ) {
            size = entry->d_un.d_val;
        }
    }
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): ELF holds addresses as integers */
    bool exports = names && memmem((const void *)names, size, EXPORTED, sizeof EXPORTED);
    return exports ? dlsym(object, EXPORTED) : NULL;
}

static const char *name_of(const ScreePlugin *plugin) {
    return object_at(plugin->name) ? plugin->name : "?";
}

/* Names the plugin whose code was running, itself or through a library. One that had called back
   into Scree is not to blame: the whole event loop runs under an integrator. */
static bool name_culprit(const char *event) {
    void *frames[MAX_FRAMES];
    int count = backtrace(frames, MAX_FRAMES);
    const struct link_map *program = object_at(EXPORTED);
    int i = 1; /* a sanitizer puts a frame of its own first */
    while (i < count && object_at(frames[i]) == program) {
        i++; /* the handler's frames */
    }
    for (; i < count && object_at(frames[i]) != program; i++) {
        struct link_map *object = object_at(frames[i]);
        const ScreePlugin *plugin = plugin_in(object);
        if (plugin) {
            say("scree: %s in the %s plugin '%s', at %s+%#zx\n", event, kind_name(plugin->kind),
                name_of(plugin), object->l_name, (size_t)frames[i] - object->l_addr);
            return true;
        }
    }
    return false;
}

static void name_suspects(const char *event) {
    say("scree: %s, in Scree itself or through one of the plugins that are loaded:\n", event);
    for (struct link_map *object = object_at(EXPORTED); object; object = object->l_next) {
        const ScreePlugin *plugin = plugin_in(object);
        if (plugin) {
            say("  the %s plugin '%s', %s\n", kind_name(plugin->kind), name_of(plugin),
                object->l_name);
        }
    }
}

static void on_crash(void (*handler)(int signal_number)) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_ONSTACK | SA_NODEFER};
    for (size_t i = 0; i < COUNT_OF(crashes); i++) {
        sigaction(crashes[i], &action, NULL);
    }
}

void die_of(int signal_number) {
    sigset_t own;
    sigemptyset(&own);
    sigaddset(&own, signal_number);
    signal(signal_number, SIG_DFL);
    raise(signal_number);
    sigprocmask(SIG_UNBLOCK, &own, NULL);
}

/* Walking the stack crashes in its turn after a jump to a wild address. */
static void report_wrecked_stack(int signal_number) {
    on_crash(SIG_DFL);
    name_suspects("a crash that left no stack to read");
    die_of(signal_number);
}

static void report_crash(int signal_number) {
    char event[64];
    snprintf(event, sizeof event, "a crash (%s)", sigdescr_np(signal_number));
    alarm(REPORT_SECONDS); /* the crash may have left a lock held */
    on_crash(report_wrecked_stack);
    if (!name_culprit(event)) {
        void *frames[MAX_FRAMES];
        name_suspects(event);
        say("the stack:\n");
        backtrace_symbols_fd(frames, backtrace(frames, MAX_FRAMES), STDERR_FILENO);
    }
    die_of(signal_number);
}

/* Whatever status the plugin gave, the command has not done its work. */
static void report_exit(void) {
    if (name_culprit("a call of exit")) {
        fflush(NULL);
        _exit(STATUS_FAILED);
    }
}

void crash_watch(void) {
    void *frame = NULL;
    backtrace(&frame, 1); /* the first call loads the unwinder, and allocates */
    stack_t stack = {.ss_size = HANDLER_STACK};
    stack.ss_sp =
        mmap(NULL, stack.ss_size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (stack.ss_sp != MAP_FAILED) {
        sigaltstack(&stack, NULL);
    }
    on_crash(report_crash);
    atexit(report_exit);
}

void crash_report(const char *event) {
    alarm(REPORT_SECONDS);
    if (!name_culprit(event)) {
        say("scree: %s\n", event);
    }
}
