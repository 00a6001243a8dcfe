bin_PROGRAMS += tools/gss-ntlm
tools_gss_ntlm_SOURCES = \
	tools/command.c tools/command.h \
	tools/main.c \
	tools/password.c tools/password.h
tools_gss_ntlm_CPPFLAGS = $(AM_CPPFLAGS) $(MIT_CFLAGS)
tools_gss_ntlm_LDADD = protocols/libprotocols.la spnego/libspnego.la base/libbase.la

include tools/helper.mk
include tools/try.mk
