# SPDX-License-Identifier: GPL-3.0-or-later
# A SoapySDR module. It lies in the Python package, where only a rehearsal looks for it.

# An archive gives only the objects that are used.
add_library(codecs_archive STATIC EXCLUDE_FROM_ALL
    $<TARGET_OBJECTS:codecs> $<TARGET_OBJECTS:kernels>)
target_link_libraries(codecs_archive PUBLIC codec_settings)

djscc_sources(sources .)
add_library(virtual_radio MODULE ${sources})
target_link_libraries(virtual_radio PRIVATE codecs_archive SoapySDR)
target_link_options(virtual_radio PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined)
set_target_properties(virtual_radio PROPERTIES
    UNITY_BUILD ON
    LIBRARY_OUTPUT_DIRECTORY "${DJSCC_BUILD_PACKAGE}/modem/drivers"
    INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS virtual_radio DESTINATION "${DJSCC_PACKAGE_DIR}/modem/drivers")
if(DJSCC_TESTS)
    add_dependencies(tests virtual_radio)
endif()
