cmake_minimum_required(VERSION 3.13)
project(camdrop-c-example C)
set(CMAKE_C_STANDARD 99)
find_package(camdrop 1.0 REQUIRED)

add_executable(example example.c)
target_link_libraries(example camdrop::camdrop)

add_executable(minimal minimal.c)
target_link_libraries(minimal camdrop::static)
