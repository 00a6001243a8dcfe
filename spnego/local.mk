# The protocol, which knows no GSS-API types and is the same for every host.
noinst_LTLIBRARIES += spnego/libspnego.la
spnego_libspnego_la_SOURCES = \
	spnego/der.c spnego/der.h \
	spnego/fragments.c spnego/fragments.h \
	spnego/token.c spnego/token.h
