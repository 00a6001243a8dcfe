/* Every symbol that mech_ntlm.so exports, under the name that MIT's mechglue looks up. */

gss_accept_sec_context = mech_accept_sec_context;
gss_acquire_cred = mech_acquire_cred;
gss_acquire_cred_from = mech_acquire_cred_from;
gss_compare_name = mech_compare_name;
gss_context_time = mech_context_time;
gss_delete_sec_context = mech_delete_sec_context;
gss_display_name = mech_display_name;
gss_display_status = mech_display_status;
gss_duplicate_name = mech_duplicate_name;
gss_export_cred = mech_export_cred;
gss_export_name = mech_export_name;
gss_export_name_composite = mech_export_name_composite;
gss_export_sec_context = mech_export_sec_context;
gss_get_mic = mech_get_mic;
gss_get_mic_iov = mech_get_mic_iov;
gss_get_mic_iov_length = mech_get_mic_iov_length;
gss_get_name_attribute = mech_get_name_attribute;
gss_import_cred = mech_import_cred;
gss_import_name = mech_import_name;
gss_import_sec_context = mech_import_sec_context;
gss_init_sec_context = mech_init_sec_context;
gss_inquire_attrs_for_mech = mech_inquire_attrs_for_mech;
gss_inquire_context = mech_inquire_context;
gss_inquire_cred = mech_inquire_cred;
gss_inquire_cred_by_mech = mech_inquire_cred_by_mech;
gss_inquire_mech_for_saslname = mech_inquire_mech_for_saslname;
gss_inquire_name = mech_inquire_name;
gss_inquire_names_for_mech = mech_inquire_names_for_mech;
gss_inquire_saslname_for_mech = mech_inquire_saslname_for_mech;
gss_inquire_sec_context_by_oid = mech_inquire_sec_context_by_oid;
gss_internal_release_oid = mech_internal_release_oid;
gss_localname = mech_localname;
gss_process_context_token = mech_process_context_token;
gss_release_cred = mech_release_cred;
gss_release_name = mech_release_name;
gss_set_sec_context_option = mech_set_sec_context_option;
gss_unwrap = mech_unwrap;
gss_unwrap_iov = mech_unwrap_iov;
gss_verify_mic = mech_verify_mic;
gss_verify_mic_iov = mech_verify_mic_iov;
gss_wrap = mech_wrap;
gss_wrap_iov = mech_wrap_iov;
gss_wrap_iov_length = mech_wrap_iov_length;
gss_wrap_size_limit = mech_wrap_size_limit;
gssspi_acquire_cred_with_password = mech_acquire_cred_with_password;
gssspi_authorize_localname = mech_authorize_localname;
gssspi_mech_invoke = mech_invoke;
gssspi_set_cred_option = mech_set_cred_option;

VERSION {
    {
        global: gss_*; gssspi_*;
        local: *;
    };
}
