protocolsinclude_HEADERS += include/gss-ntlm/sip.h
protocols_libprotocols_la_SOURCES += \
	protocols/sip/address.c protocols/sip/address.h \
	protocols/sip/agent.c protocols/sip/agent.h \
	protocols/sip/api.c \
	protocols/sip/auth_header.c protocols/sip/auth_header.h \
	protocols/sip/client.h \
	protocols/sip/client_guest.c \
	protocols/sip/client_login.c \
	protocols/sip/client_receive.c \
	protocols/sip/client_send.c \
	protocols/sip/client_state.c protocols/sip/client_state.h \
	protocols/sip/compose.c protocols/sip/compose.h \
	protocols/sip/date.c protocols/sip/date.h \
	protocols/sip/digest.c protocols/sip/digest.h \
	protocols/sip/endpoint.c protocols/sip/endpoint.h \
	protocols/sip/fields.c protocols/sip/fields.h \
	protocols/sip/identity.c protocols/sip/identity.h \
	protocols/sip/message.c protocols/sip/message.h \
	protocols/sip/scheme.c protocols/sip/scheme.h \
	protocols/sip/scheme_gss.c \
	protocols/sip/server.h \
	protocols/sip/server_guest.c \
	protocols/sip/server_login.c \
	protocols/sip/server_receive.c \
	protocols/sip/server_reply.c \
	protocols/sip/server_send.c \
	protocols/sip/session.c protocols/sip/session.h \
	protocols/sip/settings.c protocols/sip/settings.h \
	protocols/sip/syntax.c protocols/sip/syntax.h \
	protocols/sip/table.c protocols/sip/table.h \
	protocols/sip/window.c protocols/sip/window.h \
	protocols/sip/tls_dsk.h

if HAVE_GNUTLS
protocols_libprotocols_la_SOURCES += \
	protocols/sip/tls_certificates.c protocols/sip/tls_certificates.h \
	protocols/sip/tls_dsk.c
else
protocols_libprotocols_la_SOURCES += protocols/sip/tls_dsk_absent.c
endif
