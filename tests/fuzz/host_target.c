#include "targets.h"
#include "webd/http.c" // NOLINT(bugprone-suspicious-include): its parser is static

bool fuzz_host_header(const char *text)
{
    struct cairn_error error;
    struct cairn_site *site = cairn_site_create(NULL);
    struct http http = {.web = cairn_site_add(site, "web", "", 0, &error), .local = true};
    bool ours = is_our_name(&http, text);
    cairn_site_destroy(site);
    return ours;
}
