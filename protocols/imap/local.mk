protocolsinclude_HEADERS += include/gss-ntlm/imap.h
protocols_libprotocols_la_SOURCES += \
	protocols/imap/client.c \
	protocols/imap/server.c \
	protocols/imap/session.c protocols/imap/session.h \
	protocols/imap/syntax.c protocols/imap/syntax.h
