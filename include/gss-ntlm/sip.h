/*
 * Authentication and signing of SIP messages (MS-SIPAE), for clients and servers. The program
 * passes in each whole message that it sends or receives, and is told what to do with it.
 *
 * Link with pkg-config's gss-ntlm-protocols.
 * One thread at a time may use an object. `now` is the program's clock, in seconds since 1970.
 * Later releases may add to each enumeration, but never renumber one.
 */
#ifndef GSS_NTLM_SIP_H
#define GSS_NTLM_SIP_H

#include <gssapi/gssapi.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A server with all its clients, or a client's side of one first-hop server. */
typedef struct gss_ntlm_sip gss_ntlm_sip;

/* With anything but OK, the item GSS_NTLM_SIP_REASON says why. */
enum gss_ntlm_sip_result {
    GSS_NTLM_SIP_OK = 0,       /* send or process the output in place of the message */
    GSS_NTLM_SIP_ERROR = 1,    /* a fault on this side, such as a bad argument or no memory */
    GSS_NTLM_SIP_DISCARD = 2,  /* drop the message */
    GSS_NTLM_SIP_UNSIGNED = 3, /* nothing proves who sent the message: the program decides */
    GSS_NTLM_SIP_REPLY = 4,    /* server: drop the message and send the output to its sender */
    GSS_NTLM_SIP_RESEND = 5,   /* client: send the request again, with a new CSeq and branch */
    GSS_NTLM_SIP_WAIT = 6,     /* client: send this message once the login under way has ended */
    GSS_NTLM_SIP_REFUSED = 7   /* client: the login failed */
};

enum gss_ntlm_sip_scheme {
    GSS_NTLM_SIP_NTLM = 1,
    GSS_NTLM_SIP_KERBEROS = 2,
    GSS_NTLM_SIP_TLS_DSK = 4,
    GSS_NTLM_SIP_DIGEST = 8
};

/* Making and setting up */

enum gss_ntlm_sip_question {
    /* May the item USER go by `uri`, an address of record or a tel: URI? */
    GSS_NTLM_SIP_MAY_USE_ADDRESS = 1,
    /* Is the item ADDRESS a delegate of the address of record `uri`? */
    GSS_NTLM_SIP_IS_DELEGATE_OF = 2,
    /* Is `uri` a conference? If so, set GSS_NTLM_SIP_CONFERENCE_KEY before returning. */
    GSS_NTLM_SIP_FIND_CONFERENCE = 3
};

/*
 * Returns 1 for yes, and 0 for no and for a question that it does not know. It may call
 * gss_ntlm_sip_get() and set the conference key, and do nothing else with `sip`.
 */
typedef int gss_ntlm_sip_policy(gss_ntlm_sip *sip, enum gss_ntlm_sip_question question,
                                const char *uri, void *data);

/* NULL without memory or a policy. A server needs GSS_NTLM_SIP_TARGET_NAME before its first use. */
gss_ntlm_sip *gss_ntlm_sip_new_client(void);
gss_ntlm_sip *gss_ntlm_sip_new_server(gss_ntlm_sip_policy *policy, void *data);

/* Accepts NULL. */
void gss_ntlm_sip_free(gss_ntlm_sip *sip);

enum gss_ntlm_sip_text_option {
    GSS_NTLM_SIP_TARGET_NAME = 1,     /* the server's DNS name; a client then answers no other */
    GSS_NTLM_SIP_REALM = 2,           /* server: "SIP Communications Service"; client: any */
    GSS_NTLM_SIP_STS_URI = 3,         /* server: where clients get certificates for TLS-DSK */
    GSS_NTLM_SIP_TLS_PRIORITY = 4,    /* a GnuTLS priority string; the default allows TLS 1.2 */
    GSS_NTLM_SIP_CONFERENCE_KEY = 5,  /* Digest's password */
    GSS_NTLM_SIP_DIGEST_ALGORITHM = 6 /* server: "SHA256-sess", the default, or "MD5-sess" */
};

enum gss_ntlm_sip_number_option {
    GSS_NTLM_SIP_SCHEMES = 101,          /* a sum of schemes: all */
    GSS_NTLM_SIP_MIN_VERSION = 102,      /* 2 */
    GSS_NTLM_SIP_MAX_VERSION = 103,      /* 4 */
    GSS_NTLM_SIP_PROXY = 104,            /* server: 1 to challenge with 407 and not 401 */
    GSS_NTLM_SIP_MAX_ASSOCIATIONS = 105, /* server: 10000 */
    GSS_NTLM_SIP_MAX_HANDSHAKES = 106    /* server: 1000 */
};

/* These return OK or ERROR. Text is copied, and NULL restores the default. */
enum gss_ntlm_sip_result
gss_ntlm_sip_set_text(gss_ntlm_sip *sip, enum gss_ntlm_sip_text_option option, const char *value);
enum gss_ntlm_sip_result
gss_ntlm_sip_set_number(gss_ntlm_sip *sip, enum gss_ntlm_sip_number_option option, uint32_t value);

/* For NTLM or Kerberos, in place of the default credential. It must outlive `sip`. */
enum gss_ntlm_sip_result gss_ntlm_sip_set_credential(gss_ntlm_sip *sip,
                                                     enum gss_ntlm_sip_scheme scheme,
                                                     gss_cred_id_t credential);

/* For TLS-DSK, all as PEM text: our chain, its key, and the authorities that vouch for peers. */
enum gss_ntlm_sip_result gss_ntlm_sip_set_certificate(gss_ntlm_sip *sip, const char *chain,
                                                      const char *key, const char *authorities);

/* Messages */

/* Adds credentials and signatures to a message that has none. OK, WAIT or ERROR. */
enum gss_ntlm_sip_result gss_ntlm_sip_client_send(gss_ntlm_sip *sip, int64_t now,
                                                  const char *message, size_t size);

/*
 * Verifies a message and takes up its challenge. With a response, `request` is the output that was
 * sent; otherwise it is NULL. OK, UNSIGNED, RESEND, REFUSED, DISCARD or ERROR.
 */
enum gss_ntlm_sip_result gss_ntlm_sip_client_receive(gss_ntlm_sip *sip, int64_t now,
                                                     const char *message, size_t size,
                                                     const char *request, size_t request_size);

/*
 * Authenticates a client's message. `peer` names its transport address in any form, or is NULL.
 * OK, REPLY, DISCARD or ERROR, and UNSIGNED for a response from an anonymous conference guest.
 */
enum gss_ntlm_sip_result gss_ntlm_sip_server_receive(gss_ntlm_sip *sip, int64_t now,
                                                     const char *message, size_t size,
                                                     const char *peer);

/*
 * Signs a message to a client. `association` is that item of an earlier message, or NULL to go by
 * the endpoint that the message names. OK, REPLY, DISCARD (no such association) or ERROR.
 */
enum gss_ntlm_sip_result gss_ntlm_sip_server_send(gss_ntlm_sip *sip, int64_t now,
                                                  const char *message, size_t size,
                                                  const char *association);

enum gss_ntlm_sip_direction {
    GSS_NTLM_SIP_INBOUND = 1,
    GSS_NTLM_SIP_OUTBOUND = 2
};

/*
 * Applies RFC 3325 to a message from or to a server of another domain, which is not trusted with
 * identities, delegation or challenges. OK, DISCARD or ERROR.
 */
enum gss_ntlm_sip_result gss_ntlm_sip_server_federate(gss_ntlm_sip *sip,
                                                      enum gss_ntlm_sip_direction direction,
                                                      const char *message, size_t size);

/*
 * Discards what has expired, as sending and receiving also do. Returns the time by which to call
 * again, or INT64_MAX. A client that gets a time not after `now` should send a REGISTER.
 */
int64_t gss_ntlm_sip_run_timers(gss_ntlm_sip *sip, int64_t now);

/*
 * What the latest message gave. Each lasts until the next function above that takes a message has
 * returned, and so may be passed to it.
 */

/* Followed by a NUL that `*size` does not count. NULL unless the result was OK or REPLY. */
const char *gss_ntlm_sip_output(const gss_ntlm_sip *sip, size_t *size);

enum gss_ntlm_sip_item {
    GSS_NTLM_SIP_REASON = 0,      /* in words, safe for a log; never send it to the peer */
    GSS_NTLM_SIP_SCHEME = 1,      /* "NTLM", "Kerberos", "TLS-DSK" or "Digest" */
    GSS_NTLM_SIP_ASSOCIATION = 2, /* the opaque value; fit for a Via or Record-Route parameter */
    GSS_NTLM_SIP_USER = 3,        /* server: the account, principal or certificate's name */
    GSS_NTLM_SIP_ADDRESS = 4,     /* the sender's authenticated address of record */
    GSS_NTLM_SIP_TELEPHONE = 5,   /* the sender's authenticated tel: URI */
    GSS_NTLM_SIP_TO = 6,          /* the address of record in To */
    GSS_NTLM_SIP_DELEGATOR = 7,   /* from p-session-on-behalf-of */
    GSS_NTLM_SIP_REFERRER = 8,    /* from Referred-By */
    GSS_NTLM_SIP_REFEREE = 9,     /* from its ms-referee-uri */
    GSS_NTLM_SIP_OFFERED_STS_URI = 10 /* client: from a TLS-DSK challenge */
};

/* NULL if the message gave no such item. */
const char *gss_ntlm_sip_get(const gss_ntlm_sip *sip, enum gss_ntlm_sip_item item);

/* For programs with no SIP parser of their own */

/*
 * Measures the first message in the bytes read from a stream, counting any empty lines before it.
 * Returns its size, 0 if more bytes are needed, or -1 if it is malformed or too large.
 */
ptrdiff_t gss_ntlm_sip_measure(const char *stream, size_t size);

/*
 * Finds the header with this full name, in its compact form too, counting from 0. Returns its
 * value within `message`, not terminated, or NULL.
 */
const char *gss_ntlm_sip_header(const char *message, size_t size, const char *name, size_t index,
                                size_t *value_size);

#ifdef __cplusplus
}
#endif

#endif
