include(CMakePackageConfigHelpers)

install(DIRECTORY include/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY grc/ DESTINATION "${DJSCC_GRC_DIR}" FILES_MATCHING PATTERN "*.yml")
install(DIRECTORY examples/ DESTINATION "${DJSCC_EXAMPLES_DIR}"
        PATTERN "qa_*" EXCLUDE PATTERN "__pycache__" EXCLUDE)

install(EXPORT djscc NAMESPACE gnuradio:: FILE gnuradio-djsccTargets.cmake
        DESTINATION "${DJSCC_CMAKE_DIR}")
write_basic_package_version_file(gnuradio-djsccConfigVersion.cmake
                                 COMPATIBILITY SameMajorVersion)
install(FILES cmake/gnuradio-djsccConfig.cmake
              "${PROJECT_BINARY_DIR}/gnuradio-djsccConfigVersion.cmake"
        DESTINATION "${DJSCC_CMAKE_DIR}")
