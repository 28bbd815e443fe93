#include "cairn/archive.h"

#include "core/map.h"
#include "formats/mcap.h"
#include "node/catalog.h"
#include "node/fields.h"

#include <dirent.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#define REMEMBERED_TOPICS_LIMIT 100000

struct archive {
    const struct cairn_log *log;
    char **paths;
    size_t count, capacity, opened;
    struct cairn_mcap_reader *reader;
    size_t malformed;        /* in the open file */
    struct cairn_map topics; /* of struct topic */
    struct cairn_arena arena;
    struct archived current;
};

struct topic {
    size_t file; /* the last that had it, counting from 1 */
    cairn_time latest, latest_before_file;
};

static void add_path(struct archive *archive, char *path)
{
    archive->paths =
        cairn_grow(archive->paths, &archive->capacity, archive->count + 1, sizeof(char *));
    archive->paths[archive->count++] = path;
}

static int is_mcap(const struct dirent *entry)
{
    return fnmatch("*.mcap", entry->d_name, FNM_PERIOD | FNM_CASEFOLD) == 0;
}

/* A file in a folder is not checked yet: one that a crash left empty must not hide the others. */
static bool add_source(struct archive *archive, const char *path, struct cairn_error *error)
{
    struct dirent **entries = NULL;
    int count = scandir(path, &entries, is_mcap, versionsort);
    for (int i = 0; i < count; i++) {
        add_path(archive, cairn_format("%s/%s", path, entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
    if (count >= 0)
        return count || cairn_fail(error, "%s: the folder holds no .mcap file", path);

    struct cairn_mcap_reader *reader = cairn_mcap_open(path, error);
    if (!reader)
        return cairn_fail_in_file(error, path);
    cairn_mcap_close(reader);
    add_path(archive, cairn_format("%s", path));
    return true;
}

struct archive *archive_open(const char *const *paths, size_t count, const struct cairn_log *log,
                             struct cairn_error *error)
{
    struct archive *archive = CAIRN_NEW(struct archive);
    archive->log = log;
    for (size_t i = 0; i < count; i++)
        if (!add_source(archive, paths[i], error)) {
            archive_close(archive);
            return NULL;
        }
    return archive;
}

void archive_close(struct archive *archive)
{
    if (!archive)
        return;
    for (size_t i = 0; i < archive->count; i++)
        free(archive->paths[i]);
    free(archive->paths);
    cairn_mcap_close(archive->reader);
    cairn_map_release(&archive->topics);
    cairn_arena_release(&archive->arena);
    free(archive);
}

bool archive_recognise(const char *path)
{
    struct cairn_error error;
    struct archive *archive = archive_open(&path, 1, NULL, &error);
    bool recognised = archive != NULL;
    archive_close(archive);
    return recognised;
}

static void report(const struct archive *archive, enum cairn_level level, const char *text)
{
    cairn_log(archive->log, level, "%s: %s", archive->paths[archive->opened - 1], text);
}

static bool decode(struct archive *archive, const struct cairn_mcap_message *stored)
{
    cairn_arena_reset(&archive->arena);
    struct cairn_message message;
    if (strlen(stored->topic) > CAIRN_TOPIC_LIMIT ||
        !cairn_message_wrap(&message, stored->topic,
                            cairn_message_unpack(cairn_topic_type(stored->topic), stored->bytes,
                                                 stored->size, &archive->arena))) {
        archive->malformed++;
        return false;
    }
    archive->current = (struct archived){
        .message = message,
        .arrival_unix_ns = (int64_t)(stored->log_unix_ns & INT64_MAX),
        .size = stored->size,
        .repeated = stored->repeated,
    };
    return true;
}

/* False for a repeat of something that an earlier file has already given. */
static bool is_news(struct archive *archive)
{
    const struct cairn_message *message = &archive->current.message;
    if (archive->topics.count >= REMEMBERED_TOPICS_LIMIT)
        cairn_map_release(&archive->topics);
    struct topic *topic = cairn_map_obtain(&archive->topics, message->topic, sizeof *topic);
    if (topic->file != archive->opened)
        topic->latest_before_file = topic->file ? topic->latest : -1;
    topic->file = archive->opened;
    if (message->time > topic->latest)
        topic->latest = message->time;
    return !archive->current.repeated || message->time > topic->latest_before_file;
}

static void close_file(struct archive *archive)
{
    struct cairn_error note;
    cairn_error_set(&note, "passed over %zu messages that are not Cairn's", archive->malformed);
    if (archive->malformed)
        report(archive, CAIRN_WARNING, note.text);
    archive->malformed = 0;
    cairn_mcap_close(archive->reader);
    archive->reader = NULL;
}

const struct archived *archive_next(struct archive *archive)
{
    struct cairn_error error;
    struct cairn_mcap_message stored;
    while (archive->reader || archive->opened < archive->count) {
        if (!archive->reader &&
            !(archive->reader = cairn_mcap_open(archive->paths[archive->opened++], &error))) {
            report(archive, CAIRN_WARNING, error.text);
            continue;
        }
        enum cairn_mcap_result result = cairn_mcap_read(archive->reader, &stored, &error);
        if (result == CAIRN_MCAP_END)
            close_file(archive);
        else if (result != CAIRN_MCAP_MESSAGE)
            report(archive, result == CAIRN_MCAP_DAMAGE ? CAIRN_WARNING : CAIRN_ERROR, error.text);
        else if (decode(archive, &stored) && is_news(archive))
            return &archive->current;
    }
    return NULL;
}
