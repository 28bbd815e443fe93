/* Reads a site file's INI syntax with inih. */
#include "core/site.h"
#include "core/text.h"

#include <ini.h>
#include <stdlib.h>
#include <string.h>

#define FILE_LIMIT_BYTES (4 << 20)
#define LINE_LIMIT_BYTES 8192

struct parse {
    struct cairn_site *site;
    struct cairn_section *section;
    char *rest;
    int line;
    bool failed;
    struct cairn_error *error;
};

/* inih reports a section only with its first key, and cuts long titles: so they are read here. */
static bool open_section(struct parse *parse, char *title)
{
    char *close = strchr(title, ']');
    if (!close)
        return cairn_fail(parse->error, "the section's title has no closing ']'");
    const char *after = cairn_text_trim(close + 1);
    if (*after && !strchr(";#", *after))
        return cairn_fail(parse->error, "'%s' follows the section's title", after);

    *close = '\0';
    char *name = cairn_text_trim(title + 1);
    const char *kind = strsep(&name, " \t");
    parse->section = cairn_site_add(parse->site, kind, name ? cairn_text_trim(name) : NULL,
                                    parse->line, parse->error);
    return parse->section != NULL;
}

static char *read_line(char *buffer, int size, void *context)
{
    struct parse *parse = context;
    if (parse->failed || !parse->rest)
        return NULL;
    parse->line++;

    /* Trimmed, an indented key is a key and not a continuation of the value above it. */
    char *line = cairn_text_trim(strsep(&parse->rest, "\n"));
    if (strlen(line) + 3 > (size_t)size) {
        cairn_error_set(parse->error, "the line is longer than %d bytes", size - 3);
        parse->failed = true;
    } else if (line[0] == '[') {
        parse->failed = !open_section(parse, line);
    }
    snprintf(buffer, (size_t)size, "%s", parse->failed || line[0] == '[' ? "" : line);
    return buffer;
}

static bool is_end(const char *text)
{
    text += strspn(text, " \t");
    return !*text || *text == ';' || *text == '#';
}

/* Drops the quotes and the comment. inih would also take a '#' within quotes for a comment. */
static char *bare_value(char *value)
{
    if (*value == '"' || *value == '\'')
        for (char *close = value; (close = strchr(close + 1, *value));)
            if (is_end(close + 1)) {
                *close = '\0';
                return value + 1;
            }
    char *end = value;
    while (!is_end(end))
        end += strcspn(end + 1, " \t") + 1;
    *end = '\0';
    return cairn_text_trim(value);
}

static int take_key(void *context, const char *title, const char *key, const char *value)
{
    (void)title;
    struct parse *parse = context;
    char key_copy[LINE_LIMIT_BYTES + 1];
    char value_copy[LINE_LIMIT_BYTES + 1];
    snprintf(key_copy, sizeof key_copy, "%s", key);
    snprintf(value_copy, sizeof value_copy, "%s", value);

    if (!parse->section)
        cairn_error_set(parse->error, "not a site file: expected a section such as [rover ship]");
    parse->failed = !parse->section || !cairn_section_set(parse->section, cairn_text_trim(key_copy),
                                                          bare_value(cairn_text_trim(value_copy)),
                                                          parse->line, parse->error);
    return !parse->failed;
}

static bool parse_text(struct parse *parse, const char *path)
{
    /* Debian's inih takes its options from these variables. */
    ini_max_line = LINE_LIMIT_BYTES + 3;
    ini_allow_inline_comments = false;
    ini_stop_on_first_error = true;

    int bad_line = ini_parse_stream(read_line, parse, take_key, parse);
    if (bad_line && !parse->failed)
        cairn_error_set(parse->error,
                        parse->section
                            ? "expected 'key = value' or a [section]"
                            : "not a site file: expected a section such as [rover ship]");
    if (bad_line || parse->failed)
        return cairn_fail_at(parse->error, "%s:%d", path, parse->line);
    if (!parse->section)
        return cairn_fail(parse->error, "%s: the file is empty: it has no sections", path);
    return cairn_site_validate(parse->site, parse->error);
}

struct cairn_site *cairn_site_load(const char *path, struct cairn_error *error)
{
    char *text = cairn_text_load(path, FILE_LIMIT_BYTES, error);
    if (!text)
        return NULL;
    struct parse parse = {.site = cairn_site_create(path), .rest = text, .error = error};
    bool good = parse_text(&parse, path);
    free(text);
    if (good)
        return parse.site;
    cairn_site_destroy(parse.site);
    return NULL;
}
