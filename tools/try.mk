tools_gss_ntlm_SOURCES += \
	tools/try.c tools/try.h \
	tools/try_address.c tools/try_address.h \
	tools/try_connection.c tools/try_connection.h \
	tools/try_credential.c \
	tools/try_steps.c
