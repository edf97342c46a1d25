struct Counter {
    int count;
    int twice() const;
    static int next(int value);
};
int Counter::twice() const { return count * 2; }
int Counter::next(int value) { return value + 1; }

// It would fit a register, but its destructor sends it to memory.
struct Handle {
    int id;
    ~Handle() { id = 0; }
};
Handle open(int id) { return {id}; }
int close(Handle handle) { return handle.id; }

struct Named {
    virtual char initial() { return 'n'; }
};
struct Shape {
    virtual int scaled(int by) { return by; }
};
struct Square : Named, Shape {
    int side = 3;
    int scaled(int by) override { return side * by; }
};

Counter counter{21};
int sum(const int &value, Counter &other) { return value + other.count; }

extern "C" int main() {
    Square square;
    Shape *shape = &square;
    open(4);
    return shape->scaled(1);
}
