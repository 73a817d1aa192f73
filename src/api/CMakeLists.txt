# libfatou exports include/fatou/fatou.h and nothing else.
add_library(fatou_library SHARED scene.c renderer.c)
add_library(fatou::fatou ALIAS fatou_library)
fatou_product_target(fatou_library)
target_link_libraries(fatou_library PRIVATE fatou_core)
target_include_directories(fatou_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_options(fatou_library PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(fatou_library PROPERTIES OUTPUT_NAME fatou EXPORT_NAME fatou
                      VERSION ${PROJECT_VERSION} SOVERSION 0
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
