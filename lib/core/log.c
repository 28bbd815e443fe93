#include "core/log.h"

#include "core/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

void cairn_log(const struct cairn_log *log, enum cairn_level level, const char *format, ...)
{
    char line[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    log->write(log->context, level, cairn_text_tame(line));
}

static void write_stderr(void *program, enum cairn_level level, const char *line)
{
    fprintf(stderr, "%s: %s%s\n", (const char *)program, level == CAIRN_WARNING ? "warning: " : "",
            line);
}

/* The journal takes the priority from a prefix. Under `cairn run`, daemons share one stream. */
static void write_journal(void *program, enum cairn_level level, const char *line)
{
    fprintf(stderr, "%s%s: %s\n",
            level == CAIRN_ERROR     ? SD_ERR
            : level == CAIRN_WARNING ? SD_WARNING
                                     : SD_INFO,
            (const char *)program, line);
}

static bool stderr_is_journal(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    if (!stream || fstat(STDERR_FILENO, &status) != 0)
        return false;
    char own[64];
    snprintf(own, sizeof own, "%llu:%llu", (unsigned long long)status.st_dev,
             (unsigned long long)status.st_ino);
    return strcmp(own, stream) == 0;
}

struct cairn_log cairn_log_to_stderr(const char *program)
{
    return (struct cairn_log){stderr_is_journal() ? write_journal : write_stderr, (void *)program};
}

static void write_nowhere(void *context, enum cairn_level level, const char *line)
{
    (void)context;
    (void)level;
    (void)line;
}

struct cairn_log cairn_log_to_nowhere(void)
{
    return (struct cairn_log){write_nowhere, NULL};
}
