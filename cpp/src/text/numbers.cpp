#include "text/numbers.hpp"

#include <charconv>
#include <clocale>
#include <cmath>
#include <cstdio>
#include <cstdlib>

namespace backstress::text {
namespace {

// Longer cells are left to the caller.
constexpr std::size_t longest_number = 40;

// libc++ converts doubles from version 20 on without saying so, but Apple's depends on the system.
#if defined(__cpp_lib_to_chars) || (_LIBCPP_VERSION >= 200000 && !defined(__APPLE__))
bool from_text(std::string_view digits, double& value) {
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return error == std::errc() && end == digits.data() + digits.size();
}

void append_shortest(std::string& text, double value) {
  char digits[longest_number];
  text.append(digits, std::to_chars(digits, digits + sizeof digits, value).ptr);
}
#else
// Some standard libraries cannot convert doubles yet. C's conversions follow the locale.
std::string replaced(std::string text, std::string_view mark, std::string_view other) {
  const std::size_t at = text.find(mark);
  return at == std::string::npos ? text : text.replace(at, mark.size(), other);
}

bool from_text(std::string_view digits, double& value) {
  if (digits.empty() || digits[0] == '+') return false;
  if (digits.find_first_not_of("0123456789+-.eE") != std::string_view::npos) return false;
  const std::string local = replaced(std::string(digits), ".", std::localeconv()->decimal_point);
  char* end = nullptr;
  value = std::strtod(local.c_str(), &end);
  return *end == '\0';
}

void append_shortest(std::string& text, double value) {
  char digits[longest_number];
  for (int precision = 15; precision <= 17; ++precision) {
    std::snprintf(digits, sizeof digits, "%.*g", precision, value);
    if (std::strtod(digits, nullptr) == value) break;
  }
  text += replaced(digits, std::localeconv()->decimal_point, ".");
}
#endif

}  // namespace

bool read_number(std::string_view cell, char decimal, double& value) {
  while (!cell.empty() && is_blank(cell.front())) cell.remove_prefix(1);
  while (!cell.empty() && is_blank(cell.back())) cell.remove_suffix(1);
  if (cell.size() > 1 && cell[0] == '+' && cell[1] != '-') cell.remove_prefix(1);
  if (decimal == '.' && from_text(cell, value)) return std::isfinite(value);

  if (cell.size() > longest_number) return false;
  char plain[longest_number];
  char* end = plain;
  for (const char letter : cell) {
    if (letter == '.' && decimal != '.') return false;
    const bool is_fortran_exponent = letter == 'D' || letter == 'd';
    *end++ = letter == decimal ? '.' : (is_fortran_exponent ? 'e' : letter);
  }
  return from_text({plain, cell.size()}, value) && std::isfinite(value);
}

void append_number(std::string& text, double value) {
  if (std::abs(value) < 1e15 && value == std::trunc(value)) {
    text += std::to_string(static_cast<long long>(value));  // node 100000 is not 1e+05
  } else {
    append_shortest(text, value);
  }
}

}  // namespace backstress::text
