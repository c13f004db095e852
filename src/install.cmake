# What `cmake --install` and `cpack -G DEB` ship. Every path between the files is relative, so the
# prefix may be chosen at install time, and the tree may be moved.
set(manifest_dir vulkan/icd.d)
file(RELATIVE_PATH LIBRARY_PATH ${CMAKE_INSTALL_FULL_DATADIR}/${manifest_dir}
     ${CMAKE_INSTALL_FULL_LIBDIR}/libvulkan_vkongl.so)
configure_file(vkongl_icd.json.in installed/vkongl_icd.json @ONLY)

install(TARGETS vulkan_vkongl LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(TARGETS vkongl-probe DESTINATION ${CMAKE_INSTALL_LIBDIR}/vkongl)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/installed/vkongl_icd.json
        DESTINATION ${CMAKE_INSTALL_DATADIR}/${manifest_dir} RENAME ${INSTALLED_MANIFEST})
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
if(IS_SECOND_DRIVER)
  set(CPACK_DEBIAN_PACKAGE_ARCHITECTURE i386)
else()
  install(TARGETS vkongl-run)
  install(FILES ${PROJECT_SOURCE_DIR}/docs/vkongl-run.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The vkongl project")
set(CPACK_PACKAGE_DESCRIPTION
    "vkongl lets Vulkan programs run where there is only OpenGL 4.3 or later:\nolder Radeon and GeForce cards, and virtual machines.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION libs)
# CPack has no variable for this field before 3.31.
set(CPACK_DEBIAN_PACKAGE_PRIORITY "optional\nMulti-Arch: same")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What is loaded at run time, or loads us, and so escapes dpkg-shlibdeps. The package does not
# provide vulkan-icd: apt would then take it in place of the machine's real driver.
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libvulkan1, libegl1, libgl1, libopengl0, libgl1-mesa-dri | libegl-vendor")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS vulkan-tools)
include(CPack)
