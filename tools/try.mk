tools_gss_ntlm_SOURCES += \
	tools/try.c tools/try.h \
	tools/try_address.c tools/try_address.h \
	tools/try_connection.c tools/try_connection.h \
	tools/try_credential.c \
	tools/try_http.h \
	tools/try_imap.c tools/try_imap.h \
	tools/try_sip.c tools/try_sip.h \
	tools/try_tls.h \
	tools/try_steps.c

if HAVE_GNUTLS
tools_gss_ntlm_SOURCES += tools/try_tls.c
tools_gss_ntlm_CPPFLAGS += $(GNUTLS_CFLAGS)
tools_gss_ntlm_LDADD += $(GNUTLS_LIBS)
else
tools_gss_ntlm_SOURCES += tools/try_no_tls.c
endif

if HAVE_CURL
tools_gss_ntlm_SOURCES += tools/try_http.c tools/try_http_client.c tools/try_http_client.h
tools_gss_ntlm_CPPFLAGS += $(CURL_CFLAGS)
tools_gss_ntlm_LDADD += $(CURL_LIBS)
else
tools_gss_ntlm_SOURCES += tools/try_no_http.c
endif
