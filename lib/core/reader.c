#include "core/reader.h"

#include "core/memory.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

#define PIECE_BYTES 16384

struct cairn_reader {
    gzFile file;
    bool repeatable, wide;
    iconv_t converter;
    const char *fault;
    size_t start, end;
    char bytes[PIECE_BYTES];
};

struct signature {
    const char *bytes;
    size_t size;
    const char *name;
};

static const struct signature PACKINGS[] = {
    {"\x1f\x9d", 2, "Unix compress (.Z)"},
    {"PK\3\4", 4, "zip (as spreadsheets are)"},
    {"BZh9", 4, "bzip2"},
    {"\3757zXZ", 5, "xz"},
    {"7z\xbc\xaf", 4, "7-Zip"},
};

static const struct signature MARKS[] = {
    {"\xef\xbb\xbf", 3, NULL},   {"\xff\xfe\0\0", 4, "UTF-32LE"}, {"\0\0\xfe\xff", 4, "UTF-32BE"},
    {"\xff\xfe", 2, "UTF-16LE"}, {"\xfe\xff", 2, "UTF-16BE"},
};

static const struct signature *match(const struct cairn_reader *reader,
                                     const struct signature *table, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (reader->end >= table[i].size &&
            memcmp(reader->bytes, table[i].bytes, table[i].size) == 0)
            return &table[i];
    return NULL;
}

/* Whether every other byte of the start is zero and the rest is ASCII text. */
static bool is_unmarked_utf16(const struct cairn_reader *reader, size_t zero_at)
{
    size_t size = reader->end < 16 ? reader->end : 16;
    for (size_t i = 0; i < size; i++) {
        unsigned char byte = (unsigned char)reader->bytes[i];
        if (i % 2 == zero_at ? byte != 0 : byte < '\t' || byte > '~')
            return false;
    }
    return size >= 8;
}

static bool refill(struct cairn_reader *reader)
{
    size_t kept = reader->end - reader->start;
    memmove(reader->bytes, reader->bytes + reader->start, kept);
    int count = reader->fault
                    ? 0
                    : gzread(reader->file, reader->bytes + kept, (unsigned)(PIECE_BYTES - kept));
    reader->start = 0;
    reader->end = kept + (size_t)(count > 0 ? count : 0);

    int code = Z_OK;
    if (count <= 0 && !reader->fault)
        gzerror(reader->file, &code);
    if (code != Z_OK)
        reader->fault = code == Z_ERRNO       ? strerror(errno)
                        : code == Z_BUF_ERROR ? "the gzip data is truncated"
                                              : "the gzip data is damaged";
    return count > 0;
}

static bool examine_start(struct cairn_reader *reader, struct cairn_error *error)
{
    refill(reader);
    const struct signature *packing = match(reader, PACKINGS, CAIRN_COUNT(PACKINGS));
    if (packing)
        return cairn_fail(error, "the file is packed with %s, which is not read: unpack it first",
                          packing->name);

    const struct signature *mark = match(reader, MARKS, CAIRN_COUNT(MARKS));
    const char *encoding = mark                           ? mark->name
                           : is_unmarked_utf16(reader, 1) ? "UTF-16LE"
                           : is_unmarked_utf16(reader, 0) ? "UTF-16BE"
                                                          : NULL;
    reader->start = mark ? mark->size : 0;
    if (reader->start == reader->end)
        return cairn_fail(error, "%s", reader->fault ? reader->fault : "the file is empty");
    if (!encoding)
        return true;
    reader->converter = iconv_open("UTF-8", encoding);
    reader->wide = (long)reader->converter != -1;
    return reader->wide || cairn_fail(error, "this system cannot convert from %s", encoding);
}

struct cairn_reader *cairn_reader_open(const char *path, struct cairn_error *error)
{
    struct stat status;
    gzFile file = stat(path, &status) == 0 ? gzopen(path, "rbe") : NULL;
    if (!file) {
        cairn_error_set(error, "%s: cannot open: %s", path, strerror(errno));
        return NULL;
    }
    struct cairn_reader *reader = CAIRN_NEW(struct cairn_reader);
    reader->file = file;
    reader->repeatable = S_ISREG(status.st_mode);
    if (examine_start(reader, error))
        return reader;
    cairn_error_prefix(error, "%s", path);
    cairn_reader_close(reader);
    return NULL;
}

void cairn_reader_close(struct cairn_reader *reader)
{
    if (!reader)
        return;
    if (reader->wide)
        iconv_close(reader->converter);
    gzclose(reader->file);
    free(reader);
}

/* Moves what it can from the piece in hand; true if the piece is used up. */
static bool convert(struct cairn_reader *reader, char **to, size_t *room)
{
    char *from = reader->bytes + reader->start;
    size_t left = reader->end - reader->start;
    if (!reader->wide) {
        size_t count = left < *room ? left : *room;
        *to = mempcpy(*to, from, count);
        *room -= count;
        reader->start += count;
        return *room > 0;
    }
    int failure = iconv(reader->converter, &from, &left, to, room) == (size_t)-1 ? errno : 0;
    if (failure == EILSEQ) {
        reader->fault = "the UTF-16 or UTF-32 text is damaged";
        left = 0;
    }
    reader->start = reader->end - left;
    return failure != E2BIG;
}

size_t cairn_reader_read(struct cairn_reader *reader, char *buffer, size_t size)
{
    size_t room = size;
    while (convert(reader, &buffer, &room))
        if (!refill(reader)) {
            if (reader->end && !reader->fault)
                reader->fault = "the text is truncated inside a character";
            break;
        }
    return size - room;
}

const char *cairn_reader_fault(const struct cairn_reader *reader)
{
    return reader->fault;
}

bool cairn_reader_repeatable(const struct cairn_reader *reader)
{
    return reader->repeatable;
}
