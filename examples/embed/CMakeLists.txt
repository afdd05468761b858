cmake_minimum_required(VERSION 3.16)
project(mailbox C)

find_package(ferrite REQUIRED)
add_executable(mailbox mailbox.c)
target_link_libraries(mailbox PRIVATE ferrite::ferrite)
