# Defines the target Seifert::seifert.
include("${CMAKE_CURRENT_LIST_DIR}/SeifertDependencies.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/SeifertTargets.cmake")
