/*
 * libFuzzer's entry points. scripts/fuzz drives them by the environment:
 *
 *   CAIRN_FUZZ_SITE     a site with a section of every kind
 *   CAIRN_FUZZ_TARGET   the target's name; or "?" to list the targets, and "?FILE" for those that
 *                       recognise a file
 */
#include "checksums.h"
#include "targets.h"

#include <ctype.h>
#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t room, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t room);

static struct cairn_site *site;
static const struct format *chosen_format;
static const struct fuzz_parser *chosen_parser;

/* The format's name, as a file could be called. */
static const char *name_of(const struct format *format)
{
    static char name[64];
    size_t length = 0;
    for (const char *c = format->name; *c && *c != '(' && length < sizeof name - 1; c++)
        if (isalnum((unsigned char)*c))
            name[length++] = (char)tolower((unsigned char)*c);
        else if (length && name[length - 1] != '-')
            name[length++] = '-';
    name[length - (length && name[length - 1] == '-')] = '\0';
    return name;
}

static void list_targets(const char *path)
{
    char head[4096];
    FILE *file = *path ? fopen(path, "rbe") : NULL;
    size_t size = file ? fread(head, 1, sizeof head, file) : 0;
    if (file)
        fclose(file);
    for (size_t i = 0; format_at(i); i++)
        if (!*path || format_at(i)->recognise(&(struct sample){fuzz_section(site, format_at(i)),
                                                               head, size, format_at(i)}))
            puts(name_of(format_at(i)));
    for (const struct fuzz_parser *parser = fuzz_parsers; !*path && parser->name; parser++)
        puts(parser->name);
    if (!*path)
        puts("bus");
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc;
    (void)argv;
    gsl_set_error_handler_off();
    const char *target = getenv("CAIRN_FUZZ_TARGET");
    const char *path = getenv("CAIRN_FUZZ_SITE");
    struct cairn_error error = {"run this through scripts/fuzz"};
    if (!target || !path || !(site = cairn_site_load(path, &error))) {
        fprintf(stderr, "%s\n", error.text);
        exit(EXIT_FAILURE);
    }
    if (*target == '?') {
        list_targets(target + 1);
        exit(EXIT_SUCCESS);
    }
    for (size_t i = 0; format_at(i); i++)
        chosen_format = strcmp(name_of(format_at(i)), target) == 0 ? format_at(i) : chosen_format;
    for (const struct fuzz_parser *parser = fuzz_parsers; parser->name; parser++)
        chosen_parser = strcmp(parser->name, target) == 0 ? parser : chosen_parser;
    if (!chosen_format && !chosen_parser && strcmp(target, "bus") != 0) {
        fprintf(stderr, "no such target: %s\n", target);
        exit(EXIT_FAILURE);
    }
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (chosen_format)
        fuzz_format(site, chosen_format, bytes, size);
    else if (chosen_parser)
        chosen_parser->parse(bytes, size);
    else
        fuzz_bus(site, bytes, size);
    return 0;
}

/* Changing one digit keeps a file's shape; so does making a double in a message extreme. */
static bool mutate_in_place(uint8_t *bytes, size_t size, unsigned seed)
{
    static const double EXTREMES[] = {0, -1, 1e-300, 1e300, -1e300, 1e12, INFINITY, NAN};
    size_t at = size ? (seed >> 8) % size : 0;
    if (size > 8 && !chosen_format && !chosen_parser) {
        /* A field of eight bytes has a tag that ends in 001. */
        while (at + 9 <= size && (bytes[at] & 0x87) != 1)
            at++;
        return at + 9 <= size && memcpy(bytes + at + 1, &EXTREMES[seed >> 2 & 7], 8);
    }
    while (at < size && !isdigit(bytes[at]))
        at++;
    return at < size && (bytes[at] = (uint8_t) "0123456789-.e 99"[seed >> 2 & 15]);
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t room, unsigned seed)
{
    if (seed % 2 || !mutate_in_place(bytes, size, seed))
        size = LLVMFuzzerMutate(bytes, size, room);
    if (chosen_format && seed % 17)
        mend_checksums(bytes, size);
    return size;
}
