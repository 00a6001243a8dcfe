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

# Its entry points, which are compiled once for each host.
spnego_entry_sources = \
	mech/host/library.c mech/host/library.h \
	spnego/gss/context.c \
	spnego/gss/cred.c spnego/gss/cred.h \
	spnego/gss/cred_entry.c \
	spnego/gss/cred_export.c \
	spnego/gss/entry.h \
	spnego/gss/inner.c spnego/gss/inner.h \
	spnego/gss/mechanism.c \
	spnego/gss/messages.c \
	spnego/gss/names.c \
	spnego/gss/relay.c spnego/gss/relay.h \
	spnego/gss/request.c spnego/gss/request.h

noinst_LTLIBRARIES += spnego/libinterposer.la
spnego_libinterposer_la_SOURCES = $(spnego_entry_sources) \
	mech/host/mit_interposer.c mech/host/mit_interposer.h
spnego_libinterposer_la_CPPFLAGS = $(AM_CPPFLAGS) $(MIT_CFLAGS)

# Not in mech.d itself: a site opts in by copying it there.
interposerdir = $(pkgdatadir)
nodist_interposer_DATA = mech.d/ntlm-spnego.conf
mech.d/ntlm-spnego.conf: mech.d/ntlm-spnego.conf.in Makefile
	$(substitute)

CLEANFILES += mech.d/ntlm-spnego.conf
EXTRA_DIST += mech.d/ntlm-spnego.conf.in
