tools_gss_ntlm_SOURCES += \
	tools/helper.c tools/helper.h \
	tools/helper_session.c tools/helper_session.h
