#include "sim/folder.h"

#include "core/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static void make_folders(const char *path)
{
    char *partial = cairn_format("%s/", path);
    for (char *slash = partial; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(partial, 0777); /* if this fails, opening a file says why */
        *slash = '/';
    }
    free(partial);
}

/* A real site's files may be the only copy of a survey. */
static void check_replaceable(struct cairn_folder *folder)
{
    char *path = cairn_format("%s/site.ini", folder->path);
    char start[sizeof CAIRN_SIMULATED] = "";
    FILE *site = fopen(path, "re");
    folder->failed =
        site && fgets(start, sizeof start, site) && strcmp(start, CAIRN_SIMULATED) != 0;
    if (folder->failed)
        cairn_error_set(
            &folder->error,
            "%s: it is not a simulated site's, and would be overwritten: choose another folder",
            path);
    if (site)
        fclose(site);
    free(path);
}

FILE *cairn_folder_file(struct cairn_folder *folder, const char *name)
{
    if (!folder->count && !folder->failed) {
        make_folders(folder->path);
        check_replaceable(folder);
    }
    if (folder->failed)
        return NULL;
    char *path = cairn_format("%s/%s", folder->path, name);
    errno = EMFILE;
    FILE *file = folder->count < CAIRN_FOLDER_FILES ? fopen(path, "we") : NULL;
    folder->failed = !file;
    if (file)
        folder->files[folder->count++] = file;
    else
        cairn_error_set(&folder->error, "%s: cannot write: %s", path, strerror(errno));
    free(path);
    return file;
}

bool cairn_folder_close(struct cairn_folder *folder, struct cairn_error *error)
{
    for (; folder->count; folder->count--) {
        FILE *file = folder->files[folder->count - 1];
        bool bad = ferror(file);
        if ((fclose(file) != 0 || bad) && !folder->failed) {
            cairn_error_set(&folder->error, "%s: cannot write: %s", folder->path, strerror(errno));
            folder->failed = true;
        }
    }
    *error = folder->error;
    return !folder->failed;
}
