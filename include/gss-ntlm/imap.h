/*
 * NTLM in IMAP (MS-OXIMAP4), for clients and servers. Link with pkg-config's gss-ntlm-protocols.
 *
 * Nothing here does I/O. The program passes in each line that it reads, and after each call that
 * returns a result it sends whatever gss_ntlm_imap_output() gives. A session serves one connection
 * and one thread at a time.
 */
#ifndef GSS_NTLM_IMAP_H
#define GSS_NTLM_IMAP_H

#include <gssapi/gssapi.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The longest line of an exchange, in bytes and without its ending. A longer one fails it. */
#define GSS_NTLM_IMAP_MAX_LINE 65536

struct gss_ntlm_imap;

/*
 * Every negative result ends an attempt without a login, and gss_ntlm_imap_message() says why.
 * Later releases may add negative results. The session can then be used for another attempt.
 */
enum gss_ntlm_imap_result {
    GSS_NTLM_IMAP_CONTINUE = 0,     /* pass in the next line */
    GSS_NTLM_IMAP_UNRELATED = 1,    /* the line is not part of the exchange: handle it yourself */
    GSS_NTLM_IMAP_LOGGED_IN = 2,    /* the exchange is over; later lines are unrelated */
    GSS_NTLM_IMAP_REFUSED = -1,     /* the server did not accept the client's NTLM messages */
    GSS_NTLM_IMAP_UNSUPPORTED = -2, /* the server has no NTLM */
    GSS_NTLM_IMAP_CANCELLED = -3,
    GSS_NTLM_IMAP_BAD_LINE = -4, /* the other side broke the protocol, or said BYE */
    GSS_NTLM_IMAP_ERROR = -5     /* no credential, no memory, a wrong call, and the like */
};

/*
 * Each returns NULL if memory is short. `credential` may be GSS_C_NO_CREDENTIAL for the default,
 * and must otherwise outlive the session. `host` is the name by which the user knows the server.
 */
struct gss_ntlm_imap *gss_ntlm_imap_new_client(gss_cred_id_t credential, const char *host);
struct gss_ntlm_imap *gss_ntlm_imap_new_server(gss_cred_id_t credential);

/* Accepts NULL. */
void gss_ntlm_imap_free(struct gss_ntlm_imap *session);

/*
 * Ties later attempts to the TLS connection. `data` is "tls-server-end-point:" and the hash of the
 * server's certificate (RFC 5929), and is copied. Returns 0, or -1 during an attempt or if memory
 * is short.
 */
int gss_ntlm_imap_set_bindings(struct gss_ntlm_imap *session, const void *data, size_t size);

/* The words for a server's CAPABILITY response: "AUTH=NTLM SASL-IR", or "" if it has no NTLM. */
const char *gss_ntlm_imap_advertisement(struct gss_ntlm_imap *server);

/* What a line "* CAPABILITY ..." or "... OK [CAPABILITY ...]" offers. 0 for any other line. */
#define GSS_NTLM_IMAP_CAN_LISTED 0x1u           /* set for every such line */
#define GSS_NTLM_IMAP_CAN_NTLM 0x2u             /* AUTH=NTLM */
#define GSS_NTLM_IMAP_CAN_INITIAL_RESPONSE 0x4u /* SASL-IR (RFC 4959), or IMAP4rev2 */
#define GSS_NTLM_IMAP_CAN_STARTTLS 0x8u
unsigned gss_ntlm_imap_capabilities(const char *line, size_t size);

/*
 * Makes a client's AUTHENTICATE command. `capabilities` are the server's, or 0 to try without
 * having asked.
 */
enum gss_ntlm_imap_result gss_ntlm_imap_start(struct gss_ntlm_imap *client, const char *tag,
                                              unsigned capabilities);

/*
 * Takes one line from the other side, with or without its ending. A server passes every line until
 * someone has logged in. Literals that unrelated lines announce are the program's to read.
 */
enum gss_ntlm_imap_result gss_ntlm_imap_receive(struct gss_ntlm_imap *session, const char *line,
                                                size_t size);

/*
 * A client will answer the server's next "+" with "*", and goes on passing lines until the attempt
 * ends; after its last message it is too late. A server ends the attempt at once with NO, to be
 * sent in place of the pending output. It may do so straight after GSS_NTLM_IMAP_LOGGED_IN, to turn
 * away a user who has no mailbox.
 */
enum gss_ntlm_imap_result gss_ntlm_imap_cancel(struct gss_ntlm_imap *session);

/* What these return belongs to the session, and lasts until the next call that returns a result. */

/* The line to send, with its CRLF, or "". */
const char *gss_ntlm_imap_output(const struct gss_ntlm_imap *session);

/* Why the attempt failed, or "". For a log or the local user: it may tell whether a user exists. */
const char *gss_ntlm_imap_message(const struct gss_ntlm_imap *session);

/* Who has logged in, such as "CORP\alice", or NULL. */
const char *gss_ntlm_imap_user(const struct gss_ntlm_imap *session);

/* After a login, the context, for gss_inquire_context() and the like. Else GSS_C_NO_CONTEXT. */
gss_ctx_id_t gss_ntlm_imap_context(const struct gss_ntlm_imap *session);

#ifdef __cplusplus
}
#endif

#endif
