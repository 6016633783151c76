// The C++ side of python_call.py. For each line of standard input, prints the seconds that the mesh
// of the difference of two files takes, and its triangles.
#include <chrono>
#include <iostream>
#include <string>

#include <polychain/io.h>

int main(int argc, char** argv) {
  using namespace polychain;
  if (argc != 3) {
    std::cerr << "usage: boolean_call A B\n";
    return 2;
  }
  try {
    for (std::string line; std::getline(std::cin, line);) {
      const Space space;
      const Solid a = read_solid(argv[1], {}, space);
      const Solid b = read_solid(argv[2], {}, space);
      const auto start = std::chrono::steady_clock::now();
      const std::size_t triangles = (a - b).mesh().triangles.size();
      const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
      std::cout << time.count() << ' ' << triangles << '\n' << std::flush;
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
