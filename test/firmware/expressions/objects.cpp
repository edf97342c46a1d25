// Classes, templates and the standard containers.
#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

alignas(8) static char heap[2048];
static size_t used;

void *operator new(size_t size) {
    used += (size + 7) & ~7;
    return heap + sizeof heap - used;
}
void operator delete(void *) noexcept {}
void operator delete(void *, size_t) noexcept {}

namespace app {

template <class T, int N = 2> struct Ring {
    T items[N];
    static int count;
};
template <class T, int N> int Ring<T, N>::count = N * 10;

struct Left { int v = 10; };
struct Right { int v = 20; };
struct Both : Left, Right { int v = 30; };

struct Shape {
    int id = 1;
    virtual int area() { return 0; }
};
struct Named {
    const char *label = "box";
    virtual void rename() {}
};
struct Square : Shape, Named {
    enum Corner { SHARP, ROUND = 4 };
    static int made;
    static constexpr int sides = 4;
    int side = 6;
    int area() override;
};
int Square::made = 3;

struct Root { int shared = 77; };
struct Up : virtual Root { int up = 1; };
struct Down : virtual Root { int down = 2; };
struct Diamond : Up, Down { int own = 3; };

struct Point { short x, y; };
namespace { template <int N> struct Star : Shape { int points = N; }; }

int Square::area() {
    return side * side + made;
}

} // namespace app

app::Ring<short, 4> ring;
app::Ring<uint8_t> bytes;
app::Both both;

int main() {
    app::Square square;
    app::Shape *shape = &square;
    app::Named *named = &square;
    app::Named &reference = square;
    app::Shape *star = new app::Star<5>;
    app::Diamond diamond;
    std::array<int, 3> fixed = {4, 5, 6};
    std::vector<app::Point> points = {{1, 2}, {3, 4}};
    std::vector<int> none;
    std::vector<bool> bits = {true, false, true};
    std::vector<std::string> words = {"one", "two words"};
    std::string brief = "short";
    std::string lengthy = "longer than what fits within the object";
    std::string_view view = std::string_view(lengthy).substr(7, 4);
    std::optional<int> some = 9, nothing;
    std::optional<app::Point> place = app::Point{7, 8};
    std::unique_ptr<app::Point> owned(new app::Point{5, 6});
    return shape->area() + ring.count + bytes.count + square.sides + both.v + app::Square::ROUND;
}
