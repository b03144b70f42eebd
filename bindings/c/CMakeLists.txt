cmake_minimum_required(VERSION 3.13)
project(camdrop-c-example C)
set(CMAKE_C_STANDARD 99)
find_package(camdrop 1.0 REQUIRED)

add_executable(example example.c)
target_link_libraries(example camdrop::camdrop)

if(WIN32)
  add_custom_command(TARGET example POST_BUILD
    COMMAND ${CMAKE_COMMAND} -E copy_if_different $<TARGET_FILE:camdrop::camdrop> $<TARGET_FILE_DIR:example>)
else()
  add_executable(minimal minimal.c)
  target_link_libraries(minimal camdrop::static)
endif()
