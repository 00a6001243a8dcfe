#include "tools/try_sip.h"

#include <arpa/inet.h>
#include <gss-ntlm/sip.h>
#include <netdb.h>
#include <stdio.h>
#include <sys/socket.h>
#include <time.h>

#include "base/quote.h"
#include "base/text.h"
#include "protocols/sip/address.h"
#include "protocols/sip/compose.h"
#include "tools/try_tls.h"

enum {
    SIP_PORT = 5060,
    SIP_TLS_PORT = 5061,
    EXPIRY = 60,       /* seconds: the registration soon lapses by itself */
    MOST_REQUESTS = 8, /* enough to log in to two proxies and a registrar */
    MOST_MESSAGES = 100
};

struct registration {
    const struct try_options *options;
    char uri[512];
    struct connection connection;
    char local[80]; /* our HOST:PORT */
    gss_ntlm_sip *sip;

    char call_id[33];
    char tag[11];
    char epid[11];
    unsigned requests;
    unsigned messages;
    struct buffer request;
    struct builder response;
    struct sip_message parsed; /* that response */
};

static const char *reason(const struct registration *talk)
{
    return gss_ntlm_sip_get(talk->sip, GSS_NTLM_SIP_REASON);
}

static struct shown status_line(const struct registration *talk)
{
    return shown(bytes_after(sip_trim(talk->parsed.start_line), strlen("SIP/2.0 ")));
}

static bool find_local_address(struct registration *talk)
{
    struct sockaddr_storage address = { 0 };
    socklen_t size = sizeof(address);
    char host[INET6_ADDRSTRLEN + 16];
    char port[sizeof("65535")];

    if (getsockname(talk->connection.socket, (struct sockaddr *)&address, &size) != 0 ||
        getnameinfo((struct sockaddr *)&address, size, host, sizeof(host), port, sizeof(port),
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0)
        return step_failed("connect", "cannot learn the address of this end");
    host[strcspn(host, "%")] = '\0';
    snprintf(talk->local, sizeof(talk->local), address.ss_family == AF_INET6 ? "[%s]:%s" : "%s:%s",
             host, port);
    return true;
}

static bool prepare(struct registration *talk, gss_cred_id_t credential)
{
    enum err error = sip_random_hex(talk->call_id, sizeof(talk->call_id));

    if (error == OK)
        error = sip_random_hex(talk->tag, sizeof(talk->tag));
    if (error == OK)
        error = sip_random_hex(talk->epid, sizeof(talk->epid));
    talk->sip = gss_ntlm_sip_new_client();
    if (gss_ntlm_sip_set_number(talk->sip, GSS_NTLM_SIP_SCHEMES, GSS_NTLM_SIP_NTLM) !=
            GSS_NTLM_SIP_OK ||
        gss_ntlm_sip_set_credential(talk->sip, GSS_NTLM_SIP_NTLM, credential) != GSS_NTLM_SIP_OK)
        error = ERR_NO_MEMORY;
    return error == OK || step_failed("register", "%s", error_message(error));
}

static void put_register(struct builder *out, const struct registration *talk)
{
    bool tls = talk->options->require_tls;

    sip_put_format(out, "REGISTER sip:%s SIP/2.0\r\n", strchr(talk->uri, '@') + 1);
    sip_put_format(out, "Via: SIP/2.0/%s %s;branch=z9hG4bK%s-%u\r\n", tls ? "TLS" : "TCP",
                   talk->local, talk->call_id, talk->requests);
    sip_put_format(out, "From: <%s>;tag=%s;epid=%s\r\n", talk->uri, talk->tag, talk->epid);
    sip_put_format(out, "To: <%s>\r\n", talk->uri);
    sip_put_format(out, "Call-ID: %s\r\nCSeq: %u REGISTER\r\n", talk->call_id, talk->requests);
    sip_put_format(out, "Contact: <sip:%s;transport=%s>;proxy=replace\r\n", talk->local,
                   tls ? "tls" : "tcp");
    sip_put_format(out, "Expires: %d\r\n", EXPIRY);
    put_text(out, "Max-Forwards: 70\r\n"
                  "User-Agent: gss-ntlm/" PACKAGE_VERSION "\r\n"
                  "Content-Length: 0\r\n\r\n");
}

static bool sign_request(struct registration *talk, struct bytes plain)
{
    size_t size;

    if (gss_ntlm_sip_client_send(talk->sip, time(NULL), (const char *)plain.data, plain.size) !=
        GSS_NTLM_SIP_OK)
        return step_failed("login", "%s", reason(talk));

    const char *output = gss_ntlm_sip_output(talk->sip, &size);
    enum err error = buffer_copy(&talk->request, bytes_at(output, size));

    return error == OK || step_failed("register", "%s", error_message(error));
}

static bool send_request(struct registration *talk)
{
    struct builder plain = builder_new(SIP_MAX_HEAD);

    if (++talk->requests > MOST_REQUESTS)
        return step_failed("login", "still challenged after %d requests", MOST_REQUESTS);
    put_register(&plain, talk);

    bool is_ready = plain.error == OK ? sign_request(talk, builder_view(&plain))
                                      : step_failed("register", "%s", error_message(plain.error));

    builder_free(&plain);
    return is_ready && (connection_send(&talk->connection, bytes_of_buffer(talk->request)) ||
                        step_failed("register", "%s", talk->connection.problem));
}

static bool read_head(struct registration *talk)
{
    bool has_begun = false; /* empty lines before that are keep-alives */

    builder_free(&talk->response);
    talk->response = builder_new(SIP_MAX_HEAD);
    for (;;) {
        size_t line_start = talk->response.size;

        if (!connection_read_line(&talk->connection, &talk->response))
            return step_failed("register", "%s", talk->connection.problem);
        if (sip_trim(bytes_after(builder_view(&talk->response), line_start)).size > 0)
            has_begun = true;
        else if (has_begun)
            return true;
    }
}

static bool read_message(struct registration *talk)
{
    size_t size;

    if (++talk->messages > MOST_MESSAGES)
        return step_failed("register", "no final response within %d messages", MOST_MESSAGES);
    if (!read_head(talk))
        return false;

    enum err error = sip_message_measure(builder_view(&talk->response), &size);

    if (error == OK && size > talk->response.size &&
        !connection_read(&talk->connection, size - talk->response.size, &talk->response))
        return step_failed("register", "%s", talk->connection.problem);
    if (error == OK)
        error = sip_message_parse(builder_view(&talk->response), &talk->parsed);
    return error == OK || step_failed("register", "%s", error_message(error));
}

static bool read_final_response(struct registration *talk)
{
    do {
        if (!read_message(talk))
            return false;
    } while (sip_is_request(&talk->parsed) || sip_starts_with(talk->parsed.status, "1"));
    return true;
}

static bool report(const struct registration *talk, enum gss_ntlm_sip_result result)
{
    bool is_success = sip_starts_with(talk->parsed.status, "2");

    if (result == GSS_NTLM_SIP_OK) {
        step_passed("login", "the server accepted the NTLM login");
        step_passed("signature", "the server's signature is right");
    } else if (result == GSS_NTLM_SIP_DISCARD || (result == GSS_NTLM_SIP_UNSIGNED && is_success)) {
        return step_failed("signature", "%s: %s", status_line(talk).text, reason(talk));
    } else if (result != GSS_NTLM_SIP_UNSIGNED) {
        return step_failed("login", "%s: %s", status_line(talk).text, reason(talk));
    }
    if (!is_success)
        return step_failed("register", "the server answered %s", status_line(talk).text);
    return step_passed("register", "registered %s", talk->uri);
}

static bool register_address(struct registration *talk)
{
    enum gss_ntlm_sip_result result;

    do {
        if (!send_request(talk) || !read_final_response(talk))
            return false;
        result = gss_ntlm_sip_client_receive(talk->sip, time(NULL),
                                             (const char *)talk->response.data, talk->response.size,
                                             (const char *)talk->request.data, talk->request.size);
        if (result == GSS_NTLM_SIP_RESEND && talk->requests == 1)
            step_passed("challenge", "%s, offering NTLM", status_line(talk).text);
    } while (result == GSS_NTLM_SIP_RESEND);
    return report(talk, result);
}

/* MS-SIPAE has no channel bindings. */
static bool start_tls_if_asked(struct registration *talk, const struct address *server)
{
    return !talk->options->require_tls ||
           tls_start(&talk->connection, server, talk->options->ca_file, NULL);
}

static enum err parse_url(struct registration *talk, struct address *server)
{
    const struct try_options *options = talk->options;
    uint16_t port = options->require_tls ? SIP_TLS_PORT : SIP_PORT;
    struct bytes domain = bytes_of_text(options->location);
    struct bytes user = text_take(&domain, '@');
    int size = snprintf(talk->uri, sizeof(talk->uri), "sip:%s", options->location);

    if (size >= (int)sizeof(talk->uri) || user.size == 0 || domain.size == 0 ||
        sip_has_any(user, ":/") || !sip_uri_is_valid(bytes_of_text(talk->uri)))
        return failure(ERR_BAD_ARGUMENT, "%s is not sip:USER@DOMAIN",
                       quote_text(options->url).text);

    enum err error = address_parse(domain, port, server);

    if (error == OK && options->server != NULL)
        error = address_parse(bytes_of_text(options->server), port, server);
    return error;
}

enum exit_status try_sip(struct try_options *options)
{
    struct registration talk = { .options = options };
    gss_cred_id_t credential = GSS_C_NO_CREDENTIAL;
    struct address server;
    OM_uint32 minor;
    enum err error = parse_url(&talk, &server);

    if (error != OK)
        return bad_usage("try", "%s", error_message(error));
    if (options->negotiate)
        return bad_usage("try", "--negotiate is for HTTP");
    if (options->ca_file != NULL && !options->require_tls)
        return bad_usage("try", "in SIP, --ca-file needs --require-tls");

    bool registered = try_credential(options, &credential) &&
                      connection_open(&talk.connection, &server, options->timeout) &&
                      start_tls_if_asked(&talk, &server) && find_local_address(&talk) &&
                      prepare(&talk, credential) && register_address(&talk);

    connection_close(&talk.connection);
    gss_ntlm_sip_free(talk.sip);
    buffer_free(&talk.request);
    builder_free(&talk.response);
    gss_release_cred(&minor, &credential);
    return registered ? STATUS_SUCCESS : STATUS_FAILURE;
}
