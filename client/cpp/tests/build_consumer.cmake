# Installs the package from BUILD_DIR, and builds the project that PAGE shows against the installed copy.

file(READ "${PAGE}" page)

function(run_cmake)
  execute_process(COMMAND "${CMAKE_COMMAND}" ${ARGV} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

# The second C++ snippet continues the first one's main.
if(NOT page MATCHES "```cmake\n([^`]*)```.*```cpp\n([^`]*)}\n```.*```cpp\n([^`]*)```")
  message(FATAL_ERROR "${PAGE} must have a CMake snippet, and then two of C++")
endif()
file(CONFIGURE OUTPUT "${WORK_DIR}/CMakeLists.txt" CONTENT "${CMAKE_MATCH_1}" @ONLY)
file(CONFIGURE OUTPUT "${WORK_DIR}/main.cc" CONTENT "${CMAKE_MATCH_2}${CMAKE_MATCH_3}}\n" @ONLY)
file(REMOVE_RECURSE "${WORK_DIR}/prefix")
run_cmake(--install "${BUILD_DIR}" --prefix "${WORK_DIR}/prefix")
run_cmake(-S "${WORK_DIR}" -B "${WORK_DIR}/build" "-DCMAKE_PREFIX_PATH=${WORK_DIR}/prefix")
run_cmake(--build "${WORK_DIR}/build")
