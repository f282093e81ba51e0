# Each fuzz_NAME.cc is a libFuzzer program for one parser.
file(GLOB entries CONFIGURE_DEPENDS fuzz_*.cc)
foreach(entry ${entries})
    get_filename_component(name "${entry}" NAME_WE)
    add_executable(${name} "${entry}")
    target_link_libraries(${name} PRIVATE codecs)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
endforeach()

# No parser reaches these unrolled kernels, which take Clang many minutes to instrument.
set_source_files_properties(../trellis/graph_kernels.cc TARGET_DIRECTORY codecs
    PROPERTIES COMPILE_OPTIONS -fno-sanitize=all)
