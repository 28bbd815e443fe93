/*
 * libFuzzer's entry points. scripts/fuzz drives them by the environment:
 *
 *   CAIRN_FUZZ_SITE     a site with a section of every kind; with .0, .1 ... added, the bus's sites
 *   CAIRN_FUZZ_TARGET   the target's name; or "?" to list the targets, each with those of the files
 * on the command line that it makes something of
 */
#include "checksums.h"
#include "targets.h"

#include <ctype.h>
#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t room, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t room);

static struct cairn_site *site;

/* Starting a site takes longer than most inputs do, so an input's first byte picks a small one. */
static struct cairn_site *bus_sites[16];
static size_t bus_site_count;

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

/* Chooses the target with that number, and returns its name; NULL past the last. */
static const char *choose(size_t index)
{
    size_t formats = 0;
    size_t parsers = 0;
    while (format_at(formats))
        formats++;
    while (fuzz_parsers[parsers].name)
        parsers++;
    chosen_format = format_at(index);
    chosen_parser =
        index >= formats && index < formats + parsers ? &fuzz_parsers[index - formats] : NULL;
    return chosen_format                ? name_of(chosen_format)
           : chosen_parser              ? chosen_parser->name
           : index == formats + parsers ? "bus"
                                        : NULL;
}

static bool run_target(const uint8_t *bytes, size_t size)
{
    return chosen_format ? fuzz_format(site, chosen_format, bytes, size)
           : chosen_parser
               ? chosen_parser->parse(bytes, size)
               : size && fuzz_bus(bus_sites[*bytes % bus_site_count], bytes + 1, size - 1);
}

/* Some targets print, so each line of the list is marked. */
static void list_targets(char **paths)
{
    static uint8_t bytes[1 << 20];
    const char *name = NULL;
    for (size_t index = 0; (name = choose(index)); index++) {
        printf("target %s\n", name);
        for (char **path = paths; *path; path++) {
            FILE *file = fopen(*path, "rbe");
            size_t size = file ? fread(bytes, 1, sizeof bytes, file) : 0;
            if (file)
                fclose(file);
            if (run_target(bytes, size))
                printf("target %s %s\n", name, *path);
        }
    }
}

static bool load_sites(const char *path, struct cairn_error *error)
{
    for (; bus_site_count < CAIRN_COUNT(bus_sites); bus_site_count++) {
        char *numbered = cairn_format("%s.%zu", path, bus_site_count);
        bool there = access(numbered, F_OK) == 0;
        bus_sites[bus_site_count] = there ? cairn_site_load(numbered, error) : NULL;
        free(numbered);
        if (!there)
            break;
        if (!bus_sites[bus_site_count])
            return false;
    }
    return bus_site_count && (site = cairn_site_load(path, error));
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc;
    gsl_set_error_handler_off();
    const char *target = getenv("CAIRN_FUZZ_TARGET");
    const char *path = getenv("CAIRN_FUZZ_SITE");
    struct cairn_error error = {"run this through scripts/fuzz"};
    if (!target || !path || !load_sites(path, &error)) {
        fprintf(stderr, "%s\n", error.text);
        exit(EXIT_FAILURE);
    }
    if (*target == '?') {
        list_targets(*argv + 1);
        exit(EXIT_SUCCESS);
    }
    const char *name = NULL;
    for (size_t index = 0; (name = choose(index)); index++)
        if (strcmp(name, target) == 0)
            return 0;
    fprintf(stderr, "no such target: %s\n", target);
    exit(EXIT_FAILURE);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    run_target(bytes, size);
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
