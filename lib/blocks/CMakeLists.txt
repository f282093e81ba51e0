# SPDX-License-Identifier: GPL-3.0-or-later
add_library(gnuradio-djscc SHARED)

# GNU Radio's headers take seconds to parse, so each folder compiles as one unit.
djscc_source_folders(folders)
foreach(folder ${folders})
    djscc_sources(sources ${folder})
    target_sources(gnuradio-djscc PRIVATE ${sources})
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${folder})
endforeach()

target_link_libraries(gnuradio-djscc
    PUBLIC gnuradio::gnuradio-runtime gnuradio::gnuradio-fec
    PRIVATE codecs)
target_include_directories(gnuradio-djscc PUBLIC
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_precompile_headers(gnuradio-djscc PRIVATE <gnuradio/block.h>)
# The codecs do the work, and blocks compile twice as fast like this.
target_compile_options(gnuradio-djscc PRIVATE -O1 -ftree-vectorize)
target_compile_features(gnuradio-djscc PUBLIC cxx_std_17)
set_target_properties(gnuradio-djscc PROPERTIES
    UNITY_BUILD ON
    UNITY_BUILD_MODE GROUP
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}
    INSTALL_RPATH_USE_LINK_PATH ON)
add_dependencies(module gnuradio-djscc)
install(TARGETS gnuradio-djscc EXPORT djscc)
