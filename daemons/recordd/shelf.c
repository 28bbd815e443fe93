#include "recordd/shelf.h"

#include "core/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The serial number comes first, so that files keep their order when the clock steps. */
#define PREFIX "cairn-"
#define TWO "[0-9][0-9]"
#define PATTERN PREFIX TWO TWO TWO TWO "-" TWO TWO TWO TWO "T" TWO TWO TWO "Z.mcap"

static int is_ours(const struct dirent *entry)
{
    return fnmatch(PATTERN, entry->d_name, 0) == 0;
}

static void release(struct dirent **entries, int count)
{
    for (int i = 0; i < count; i++)
        free(entries[i]);
    free(entries);
}

/* If this fails, creating the file says why. */
static void make_folder(const char *folder)
{
    char *path = cairn_format("%s/", folder);
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0777);
        *slash = '/';
    }
    free(path);
}

char *shelf_next_path(const struct shelf *shelf, cairn_time now)
{
    make_folder(shelf->folder);
    struct dirent **entries = NULL;
    int count = scandir(shelf->folder, &entries, is_ours, alphasort);
    long last = count > 0 ? strtol(entries[count - 1]->d_name + strlen(PREFIX), NULL, 10) : 0;
    release(entries, count);
    struct cairn_date utc = cairn_time_to_utc(now);
    return cairn_format("%s/" PREFIX "%08ld-%04d%02d%02dT%02d%02d%02" PRId64 "Z.mcap",
                        shelf->folder, last + 1, utc.year, utc.month, utc.day, utc.hour, utc.minute,
                        utc.second_ns / CAIRN_SECOND);
}

/* A file that cannot be examined, or is not a plain one, is left alone. */
static bool examine(const struct shelf *shelf, const struct dirent *entry, struct stat *status)
{
    char *path = cairn_format("%s/%s", shelf->folder, entry->d_name);
    bool plain = lstat(path, status) == 0 && S_ISREG(status->st_mode);
    free(path);
    return plain;
}

/* What follows a young file is young, though it was written while the clock was wrong. */
static int first_young(const struct shelf *shelf, struct dirent **entries, int count,
                       cairn_time now)
{
    int64_t oldest_unix_s = cairn_time_to_unix(now) / CAIRN_SECOND - shelf->keep_for / CAIRN_SECOND;
    for (int i = 0; i < count; i++) {
        struct stat status;
        if (examine(shelf, entries[i], &status) && status.st_mtime >= oldest_unix_s)
            return i;
    }
    return count;
}

static bool remove_file(const struct shelf *shelf, const struct dirent *entry,
                        const struct cairn_log *log)
{
    char *path = cairn_format("%s/%s", shelf->folder, entry->d_name);
    bool removed = unlink(path) == 0;
    if (!removed)
        cairn_log(log, CAIRN_WARNING, "%s: cannot remove: %s", path, strerror(errno));
    free(path);
    return removed;
}

size_t shelf_prune(const struct shelf *shelf, uint64_t room_bytes, cairn_time now,
                   const struct cairn_log *log)
{
    struct dirent **entries = NULL;
    int count = scandir(shelf->folder, &entries, is_ours, alphasort);
    int young = first_young(shelf, entries, count, now);
    uint64_t total = room_bytes;
    size_t removed = 0;
    for (int i = count - 1; i >= 0; i--) {
        struct stat status;
        if (!examine(shelf, entries[i], &status))
            continue;
        total += (uint64_t)status.st_size;
        if (i < young || total > shelf->keep_bytes)
            removed += remove_file(shelf, entries[i], log);
    }
    release(entries, count);
    return removed;
}
