cmake_minimum_required(VERSION 3.18)
project(fatou VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Fractal renderer for GPU and CPU whose pixels are held to exact arithmetic")

# Within another project, only the library is built.
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" on_top)
option(FATOU_PROGRAM "Build the program, which needs the packages of a window" ${on_top})
option(FATOU_TESTS "Build the tests, which need the program" ${on_top})
option(FATOU_WERROR "Treat warnings in the product's source as errors" OFF)
option(FATOU_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(FATOU_PROGRAM)
    enable_language(CXX)
endif()

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    if(on_top)
        set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
    else()
        add_compile_options(-O2)
    endif()
endif()

include(GNUInstallDirs)
include(cmake/Compiler.cmake)
include(cmake/Sources.cmake)

add_subdirectory(third_party)
add_subdirectory(src)
if(FATOU_PROGRAM)
    include(cmake/Manual.cmake)
endif()
if(on_top)
    include(cmake/Install.cmake)
endif()

if(FATOU_TESTS AND FATOU_PROGRAM)
    enable_testing()
    add_subdirectory(tests)
endif()
