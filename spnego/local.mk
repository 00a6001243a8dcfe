# The protocol, which knows no GSS-API types and is the same for every host.
noinst_LTLIBRARIES += spnego/libspnego.la
spnego_libspnego_la_SOURCES = \
	spnego/acceptor.c \
	spnego/der.c spnego/der.h \
	spnego/fragments.c spnego/fragments.h \
	spnego/initiator.c \
	spnego/mechanisms.c spnego/mechanisms.h \
	spnego/negotiation.c spnego/negotiation.h \
	spnego/token.c spnego/token.h \
	spnego/turn.c spnego/turn.h
