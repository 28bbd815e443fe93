#include "cairn/output.h"

#include "core/site_keys.h"
#include "formats/mcap.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

bool output_is(const char *path, const char *other_path)
{
    struct stat output;
    struct stat other;
    return path && other_path && stat(path, &output) == 0 && stat(other_path, &other) == 0 &&
           other.st_dev == output.st_dev && other.st_ino == output.st_ino;
}

static bool is_named(const char *path, const struct cairn_site *site, const char *key)
{
    CAIRN_EACH_SECTION (section, site, NULL)
        for (size_t i = 0; cairn_section_item(section, key, i); i++)
            if (output_is(path, cairn_section_item(section, key, i)))
                return true;
    return false;
}

bool output_check(const char *path, const struct cairn_site *site, const char *own_key,
                  struct cairn_error *error)
{
    struct stat output;
    if (stat(path, &output) != 0 || !S_ISREG(output.st_mode))
        return true;
    if (cairn_mcap_recognise(path))
        return cairn_fail(error, "%s: the output would overwrite a recording", path);
    if (site && output_is(path, cairn_site_path(site)))
        return cairn_fail(error, "%s: the output would overwrite the site file", path);
    for (const struct cairn_key *key = NULL; site && (key = cairn_key_next(key));)
        if ((key->type == CAIRN_KEY_FILE || key->type == CAIRN_KEY_PATH) &&
            !(own_key && strcmp(key->name, own_key) == 0) && is_named(path, site, key->name))
            return cairn_fail(error, "%s: the output would overwrite a file given as '%s'", path,
                              key->name);
    return true;
}

bool output_open(const char *path, const struct cairn_site *site, struct cairn_error *error)
{
    return !path || (output_check(path, site, NULL, error) &&
                     (freopen(path, "w", stdout) ||
                      cairn_fail(error, "%s: cannot write: %s", path, strerror(errno))));
}

bool output_finish(struct cairn_error *error)
{
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           cairn_fail(error, "cannot write the output: %s", strerror(errno));
}
