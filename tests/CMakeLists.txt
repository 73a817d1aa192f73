find_package(PkgConfig REQUIRED)
pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

add_library(test_support STATIC)
fatou_add_folder(test_support support)
target_compile_options(test_support PUBLIC ${FATOU_WARNINGS})
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR}/src
                           ${PROJECT_SOURCE_DIR}/include ${FATOU_GENERATED})
target_compile_definitions(test_support PUBLIC FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
target_link_libraries(test_support PUBLIC fatou_core PkgConfig::CMOCKA)

# FATOU_GL_DEBUG turns on GL debug output and makes any GL error fatal. GCC 12's sanitizer
# now and then misjudges the bounds of a loaded driver's thread-local block, and its leak check then
# crashes; without that interceptor it still checks for leaks.
set(environment
    FATOU_GL_DEBUG=1
    FATOU=${PROJECT_BINARY_DIR}/fatou
    FATOU_BUILD=${PROJECT_BINARY_DIR}
    FATOU_SANITIZE=$<BOOL:${FATOU_SANITIZE}>
    PYTHONDONTWRITEBYTECODE=1
    ASAN_OPTIONS=intercept_tls_get_addr=0
    LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/lsan.supp:print_suppressions=0)

# The tests of shaders run again on the processor: as zink_NAME through a second driver, zink over
# lavapipe, and as coarse_NAME with the worst arithmetic that GLSL allows. The slow ones, which ask
# for no equal bits, do both in one run. All fail unless they get the device FATOU_TEST_DEVICE.
set(shader_tests "^gpu_|^(points|formula)_agreement$|^color_looks$")
set(slow_shader_tests "^gpu_(deep|delta|wide)|^color_looks$")
file(GLOB lavapipe CONFIGURE_DEPENDS /usr/share/vulkan/icd.d/lvp_icd*.json)
string(REPLACE ";" ":" lavapipe "${lavapipe}")
set(zink_environment
    "FATOU_TEST_DEVICE=zink llvmpipe"
    GALLIUM_DRIVER=zink
    MESA_LOADER_DRIVER_OVERRIDE=zink
    LIBGL_ALWAYS_SOFTWARE=1
    VK_ICD_FILENAMES=${lavapipe}
    NODEVICE_SELECT=1
    LSAN_OPTIONS=detect_leaks=0) # this driver leaks; the same tests on llvmpipe look for ours
set(coarse_environment FATOU_TEST_DEVICE=llvmpipe FATOU_GL_COARSE=1)
set(zink_coarse_environment ${zink_environment} FATOU_GL_COARSE=1)

# AREA/test_NAME.c is the cmocka program AREA_NAME, and e2e/test_NAME.py the test e2e_NAME.
file(GLOB tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.c e2e/test_*.py)
# Python cannot load a sanitized library, and the other project builds a plain one.
if(FATOU_SANITIZE)
    list(REMOVE_ITEM tests e2e/test_embedding.py)
endif()
foreach(file ${tests})
    string(REGEX REPLACE "(.*)/test_(.*)\\..*" "\\1_\\2" name ${file})
    if(file MATCHES "\\.py$")
        add_test(NAME ${name} COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/${file} -v)
    else()
        add_executable(${name} ${file})
        target_link_libraries(${name} PRIVATE test_support)
        if(file MATCHES "^explorer/")
            target_link_libraries(${name} PRIVATE fatou_explorer)
        elseif(file MATCHES "^api/")
            target_link_libraries(${name} PRIVATE fatou_library)
        elseif(file MATCHES "^cpu/test_foreign")
            target_link_libraries(${name} PRIVATE fatou_foreign_levels)
        endif()
        add_test(NAME ${name} COMMAND ${name})
    endif()
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 900)
    set(ways)
    if(name MATCHES "${slow_shader_tests}")
        set(ways zink_coarse)
    elseif(name MATCHES "${shader_tests}" AND NOT name MATCHES "^gpu_(cards|schedul)")
        set(ways zink coarse)
    endif()
    foreach(way ${ways})
        add_test(NAME ${way}_${name} COMMAND ${name})
        set_tests_properties(${way}_${name} PROPERTIES TIMEOUT 900
                             ENVIRONMENT "${environment};${${way}_environment}")
    endforeach()
endforeach()
