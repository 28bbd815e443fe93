/* The folder that a simulator writes its files into. */
#ifndef CAIRN_SIM_FOLDER_H
#define CAIRN_SIM_FOLDER_H

#include "core/error.h"

#include <stdio.h>

#define CAIRN_FOLDER_FILES 16

/* How a simulated site.ini begins. A folder that has any other is not written to. */
#define CAIRN_SIMULATED "; Simulated by "

/* Set `path`, and zero the rest. */
struct cairn_folder {
    const char *path;
    size_t count;
    FILE *files[CAIRN_FOLDER_FILES];
    bool failed;
    struct cairn_error error;
};

/* Makes the folder if need be, and a file in it. After any failure: NULL, and `failed`. */
FILE *cairn_folder_file(struct cairn_folder *folder, const char *name);

/* Closes the files. False if any could not be made or written. */
bool cairn_folder_close(struct cairn_folder *folder, struct cairn_error *error);

#endif
