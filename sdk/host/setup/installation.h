/* Where this copy of Scree keeps its files: in a build folder, or under a prefix that may have
   moved. Results are for the caller to free. */
#ifndef HOST_SETUP_INSTALLATION_H
#define HOST_SETUP_INSTALLATION_H

char *installed_program(void);
char *installed_plugins(void);
char *installed_headers(void);
char *installed_templates(void);

#endif
