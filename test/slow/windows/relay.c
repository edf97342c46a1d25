// Stands in for a Windows program that Debian has only for Linux. It sends its arguments to the test, which runs the
// real program, and prints what comes back. There are no Windows headers here, so it declares what it calls.
typedef unsigned short Wide;
typedef void *Handle;

Wide *GetCommandLineW(void);
Wide **CommandLineToArgvW(const Wide *line, int *count);
int lstrlenW(const Wide *text);
Handle GetStdHandle(int which);
int WriteFile(Handle file, const void *bytes, int length, int *written, void *overlapped);
void ExitProcess(int status);
int WSAStartup(int version, void *data);
Handle socket(int family, int type, int protocol);
int connect(Handle line, const void *address, int length);
int send(Handle line, const void *bytes, int length, int flags);
int recv(Handle line, void *bytes, int length, int flags);

enum { AF_INET = 2, SOCK_STREAM = 1, STD_OUTPUT = -11, FAILED = 0xff };

static const unsigned char address[16] = {AF_INET, 0, PORT >> 8, PORT & 0xff, 127, 0, 0, 1};
static unsigned char buffer[4096];

void start(void) {
  int count, length;
  Wide **words = CommandLineToArgvW(GetCommandLineW(), &count);
  WSAStartup(0x202, buffer);
  Handle line = socket(AF_INET, SOCK_STREAM, 0);
  if (connect(line, address, sizeof address) != 0) ExitProcess(2);
  // Each word with its NUL, and then an empty one.
  for (int at = 0; at < count; at++) send(line, words[at], 2 * lstrlenW(words[at]) + 2, 0);
  send(line, L"", 2, 0);
  while ((length = recv(line, buffer, sizeof buffer, 0)) > 0) {
    int hasFailed = buffer[length - 1] == FAILED;
    WriteFile(GetStdHandle(STD_OUTPUT), buffer, length - hasFailed, &count, 0);
    if (hasFailed) ExitProcess(1);
  }
  ExitProcess(0);
}
