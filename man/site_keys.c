/* Prints the keys of the site file as part of a manual page, from the table that checks them. */
#include "core/site_keys.h"

#include <stdio.h>
#include <string.h>

static void print_values(const struct cairn_key *key)
{
    static const char *const PLAIN[] = {
        [CAIRN_KEY_TEXT] = "Text",
        [CAIRN_KEY_FILE] = "A path",
        [CAIRN_KEY_PATH] = "A path or an address",
        [CAIRN_KEY_FLAG] = "Yes or no",
        [CAIRN_KEY_CHOICE] = "One of: ",
        [CAIRN_KEY_CHOICES] = "Any of: ",
        [CAIRN_KEY_VECTOR] = "Three numbers",
        [CAIRN_KEY_ECEF] = "X, Y and Z in metres, Earth-centred",
        [CAIRN_KEY_POSITION] = "Latitude and longitude in degrees, ellipsoidal height in metres",
        [CAIRN_KEY_DATE] = "A date, as in ISO 8601",
        [CAIRN_KEY_SECTION] = "The name of a ",
    };
    if (key->type == CAIRN_KEY_NUMBER || key->type == CAIRN_KEY_WHOLE)
        printf("A %snumber from %g to %g", key->type == CAIRN_KEY_WHOLE ? "whole " : "", key->least,
               key->most);
    else
        printf("%s%s", PLAIN[key->type], key->choices ? key->choices : "");
}

static void print_kind(const char *kind, bool named)
{
    printf(".SS [%s%s]\n", kind, named ? " NAME" : "");
    for (const struct cairn_key *key = NULL; (key = cairn_key_next(key));) {
        if (cairn_key_find(kind, key->name) != key)
            continue;
        printf(".TP\n.B %s\n", key->name);
        print_values(key);
        printf(".%s", key->repeatable ? " Repeatable." : "");
        if (key->fallback)
            printf(" Default: %s.", key->fallback);
        putchar('\n');
    }
}

static void print_kinds(const char *kinds, bool named)
{
    char list[256];
    char *rest = NULL;
    snprintf(list, sizeof list, "%s", kinds);
    for (char *kind = strtok_r(list, " ", &rest); kind; kind = strtok_r(NULL, " ", &rest))
        print_kind(kind, named);
}

int main(void)
{
    print_kinds(cairn_single_kinds, false);
    print_kinds(cairn_named_kinds, true);
    return 0;
}
