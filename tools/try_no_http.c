/* Takes the place of try_http.c in a build without libcurl. */
#include "tools/try_http.h"

enum exit_status try_http(struct try_options *options)
{
    (void)options;
    return complain("HTTP cannot be tried: this gss-ntlm was built without libcurl");
}
