/* Every symbol that mech_ntlm_heimdal.so exports. Heimdal 7.8 requires 29 of them. */

gss_accept_sec_context = heimdal_accept_sec_context;
gss_acquire_cred = mech_acquire_cred;
gss_add_cred = heimdal_add_cred;
gss_canonicalize_name = heimdal_canonicalize_name;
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
gss_get_mic = heimdal_get_mic;
gss_get_name_attribute = mech_get_name_attribute;
gss_import_cred = mech_import_cred;
gss_import_name = mech_import_name;
gss_import_sec_context = mech_import_sec_context;
gss_indicate_mechs = heimdal_indicate_mechs;
gss_init_sec_context = heimdal_init_sec_context;
gss_inquire_attrs_for_mech = mech_inquire_attrs_for_mech;
gss_inquire_context = mech_inquire_context;
gss_inquire_cred = mech_inquire_cred;
gss_inquire_cred_by_mech = mech_inquire_cred_by_mech;
gss_inquire_mech_for_saslname = mech_inquire_mech_for_saslname;
gss_inquire_mechs_for_name = heimdal_inquire_mechs_for_name;
gss_inquire_name = mech_inquire_name;
gss_inquire_names_for_mech = heimdal_inquire_names_for_mech;
gss_inquire_saslname_for_mech = mech_inquire_saslname_for_mech;
gss_inquire_sec_context_by_oid = heimdal_inquire_sec_context_by_oid;
gss_localname = mech_localname;
gss_process_context_token = mech_process_context_token;
gss_release_cred = mech_release_cred;
gss_release_name = mech_release_name;
gss_set_sec_context_option = mech_set_sec_context_option;
gss_unwrap = mech_unwrap;
gss_unwrap_iov = mech_unwrap_iov;
gss_verify_mic = heimdal_verify_mic;
gss_wrap = mech_wrap;
gss_wrap_iov = mech_wrap_iov;
gss_wrap_iov_length = mech_wrap_iov_length;
gss_wrap_size_limit = mech_wrap_size_limit;
gssspi_acquire_cred_with_password = mech_acquire_cred_with_password;
gssspi_authorize_localname = mech_authorize_localname;
gssspi_set_cred_option = mech_set_cred_option;

VERSION {
    {
        global: gss_*; gssspi_*;
        local: *;
    };
}
