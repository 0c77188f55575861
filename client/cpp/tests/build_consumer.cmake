# Installs the package from BUILD_DIR, and builds the project that PAGE shows against the installed copy.

file(READ "${PAGE}" page)

function(write_snippet language name)
  if(NOT page MATCHES "```${language}\n([^`]*)```")
    message(FATAL_ERROR "${PAGE} has no ${language} snippet")
  endif()
  file(WRITE "${WORK_DIR}/${name}.new" "${CMAKE_MATCH_1}")
  file(COPY_FILE "${WORK_DIR}/${name}.new" "${WORK_DIR}/${name}" ONLY_IF_DIFFERENT)
endfunction()

function(run_cmake)
  execute_process(COMMAND "${CMAKE_COMMAND}" ${ARGV} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

write_snippet(cmake CMakeLists.txt)
write_snippet(cpp main.cc)
file(REMOVE_RECURSE "${WORK_DIR}/prefix")
run_cmake(--install "${BUILD_DIR}" --prefix "${WORK_DIR}/prefix")
run_cmake(-S "${WORK_DIR}" -B "${WORK_DIR}/build" "-DCMAKE_PREFIX_PATH=${WORK_DIR}/prefix")
run_cmake(--build "${WORK_DIR}/build")
