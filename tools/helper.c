#include "tools/helper.h"

#include <errno.h>
#include <stdio.h>

#include "base/quote.h"
#include "tools/helper_session.h"

/*
 * False at the end of the input. A line that was cut off there is not a request. Of one over the
 * limit, only enough is kept to show that it is.
 */
static bool read_request(struct builder *request)
{
    int byte;

    while ((byte = getchar()) != EOF && byte != '\n') {
        if (request->size < request->limit)
            put_u8(request, (uint8_t)byte);
    }
    if (request->size > 0 && request->data[request->size - 1] == '\r')
        request->size--;
    return byte == '\n';
}

static bool answer(struct helper_session *session, const struct builder *request)
{
    struct builder reply = builder_new(HELPER_MAX_LINE);

    builder_fail(&reply, request->error);
    if (reply.error == OK)
        helper_answer(session, builder_view(request), &reply);
    /* Dovecot and Squid both put a helper's standard error in their logs. */
    if (session->reason[0] != '\0')
        complain("%s", session->reason);
    if (reply.error == OK) {
        printf("%.*s\n", (int)reply.size, (const char *)reply.data);
    } else {
        helper_reset(session);
        printf("BH cannot reply: %s\n", error_message(reply.error));
    }
    builder_free(&reply);
    return fflush(stdout) == 0;
}

enum exit_status helper_run(const char *protocol)
{
    struct helper_session session = { .spnego = strcmp(protocol, "gss-spnego") == 0 };
    bool more = true;

    if (!session.spnego && strcmp(protocol, "squid-2.5-ntlmssp") != 0)
        return bad_usage(NULL, "the helper protocol %s is neither squid-2.5-ntlmssp nor gss-spnego",
                         quote_text(protocol).text);
    while (more) {
        struct builder request = builder_new(HELPER_MAX_LINE + strlen("\r\n"));

        more = read_request(&request) && answer(&session, &request);
        builder_free(&request);
    }
    helper_reset(&session);
    return ferror(stdin) ? complain("cannot read a request: %s", strerror(errno)) : STATUS_SUCCESS;
}
