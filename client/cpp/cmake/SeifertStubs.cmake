# Generates the stubs under stub_root, and lists them in stub_sources and stub_headers.
#
# Generated C++ works only with the protobuf release that wrote it, so the stubs are made here, by the
# tools of the gRPC that they will be linked with.
get_filename_component(proto_root "${PROJECT_SOURCE_DIR}/../../proto" ABSOLUTE)
file(GLOB protos CONFIGURE_DEPENDS "${proto_root}/seifert/v1/*.proto")
set(stub_root "${PROJECT_BINARY_DIR}/gen")
set(stub_sources "")
set(stub_headers "")
set(service_protos "")
foreach(proto IN LISTS protos)
  get_filename_component(name "${proto}" NAME_WE)
  set(stems "${stub_root}/seifert/v1/${name}.pb")
  file(STRINGS "${proto}" services REGEX "^service ")
  if(services)
    list(APPEND service_protos "${proto}")
    list(APPEND stems "${stub_root}/seifert/v1/${name}.grpc.pb")
  endif()
  foreach(stem IN LISTS stems)
    list(APPEND stub_sources "${stem}.cc")
    list(APPEND stub_headers "${stem}.h")
  endforeach()
endforeach()
file(MAKE_DIRECTORY "${stub_root}")
add_custom_command(
  OUTPUT ${stub_sources} ${stub_headers}
  COMMAND protobuf::protoc -I "${proto_root}" "--cpp_out=${stub_root}" ${protos}
  COMMAND protobuf::protoc -I "${proto_root}" "--grpc_out=${stub_root}"
          "--plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>" ${service_protos}
  DEPENDS ${protos} protobuf::protoc gRPC::grpc_cpp_plugin
  COMMENT "Generating the seifert.v1 stubs"
  VERBATIM)
add_custom_target(seifert_stubs DEPENDS ${stub_headers})

# As one unit the stubs compile in a fraction of the time. Each has two private names that the others
# have too; which names depends on the release, so other releases compile the stubs one by one.
if(Protobuf_VERSION MATCHES "^3\\.21\\.")
  set(unit "#include <google/protobuf/generated_message_reflection.h>\n")
  foreach(source IN LISTS stub_sources)
    get_filename_component(name "${source}" NAME)
    string(MAKE_C_IDENTIFIER "${name}" name)
    string(APPEND unit "#define schemas schemas_${name}\n#define file_default_instances instances_${name}\n"
                       "#include \"${source}\"\n#undef schemas\n#undef file_default_instances\n")
  endforeach()
  file(CONFIGURE OUTPUT "${stub_root}/stubs.cc" CONTENT "${unit}")
  set_source_files_properties("${stub_root}/stubs.cc" PROPERTIES OBJECT_DEPENDS "${stub_sources}")
  set(stub_sources "${stub_root}/stubs.cc")
endif()
set_source_files_properties(${stub_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
