# SPDX-License-Identifier: GPL-3.0-or-later
# Each fuzz_NAME.cc is a libFuzzer program for one parser.
file(GLOB entries CONFIGURE_DEPENDS fuzz_*.cc)
foreach(entry ${entries})
    get_filename_component(name "${entry}" NAME_WE)
    add_executable(${name} "${entry}")
    target_link_libraries(${name} PRIVATE codecs)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
endforeach()

# Flags differ from file to file here, which rules out a precompiled header.
set_target_properties(codecs kernels PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)

# No parser reaches these unrolled kernels, which take Clang many minutes to instrument.
set_source_files_properties(../trellis/graph_kernels.cc TARGET_DIRECTORY codecs
    PROPERTIES COMPILE_OPTIONS -fno-sanitize=all)

# The modem and belief propagation are arithmetic, where tracing each comparison costs most
# of the time and guides nothing. Only the modem's kernels are worth compiling for the vector
# instruction sets.
get_target_property(plain_sources codecs SOURCES)
get_target_property(kernel_sources kernels SOURCES)
foreach(source ${plain_sources} ${kernel_sources})
    set(property SOURCE "${source}" TARGET_DIRECTORY codecs APPEND PROPERTY COMPILE_OPTIONS)
    if(source MATCHES "/(modem/[^/]*|ldpc/[a-z]*_graph.cc)$")
        set_property(${property} -O2 -fno-sanitize-coverage=trace-cmp,stack-depth)
    endif()
    if(NOT source MATCHES "/modem/[a-z_]*kernels.cc$")
        set_property(${property} -DHWY_COMPILE_ONLY_STATIC)
    endif()
endforeach()
