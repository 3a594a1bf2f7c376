// A QuickFIX initiator for one session, which knows nothing of any dialect.
//
//   initiator SETTINGS
//
// Lines read:     send 35=D|11=A|...   logout   logon   (the end of input stops it)
// Lines printed:  in MESSAGE           as it arrived
//                 out MESSAGE          as it left
//                 valid MESSAGE        passed QuickFIX's checks and reached the application
//                 event TEXT           QuickFIX's own log
//                 logon, logout
//
// Two settings are our own: HeaderFields go on every message, and LogonFields on each Logon.

#include <algorithm>
#include <iostream>
#include <mutex>
#include <sstream>

#include <quickfix/Application.h>
#include <quickfix/FileStore.h>
#include <quickfix/Session.h>
#include <quickfix/SocketInitiator.h>

void print(const std::string& kind, std::string text = "") {
  static std::mutex mutex;
  std::replace(text.begin(), text.end(), '\001', '|');
  std::replace(text.begin(), text.end(), '\n', ' ');
  std::lock_guard<std::mutex> lock(mutex);
  std::cout << kind << ' ' << text << std::endl;
}

struct Printer : FIX::Log, FIX::LogFactory {
  void onIncoming(const std::string& text) override { print("in", text); }
  void onOutgoing(const std::string& text) override { print("out", text); }
  void onEvent(const std::string& text) override { print("event", text); }
  void clear() override {}
  void backup() override {}
  FIX::Log* create() override { return this; }
  FIX::Log* create(const FIX::SessionID&) override { return this; }
  void destroy(FIX::Log*) override {}
};

struct Client : FIX::Application {
  using Id = const FIX::SessionID&;
  const FIX::Dictionary& settings;

  explicit Client(const FIX::Dictionary& settings) : settings(settings) {}

  void onCreate(Id) override {}
  void onLogon(Id) override { print("logon"); }
  void onLogout(Id) override { print("logout"); }
  void fromAdmin(const FIX::Message& message, Id) noexcept override { print("valid", message.toString()); }
  void fromApp(const FIX::Message& message, Id) noexcept override { print("valid", message.toString()); }
  void toApp(FIX::Message& message, Id) noexcept override { add("HeaderFields", message.getHeader()); }

  void toAdmin(FIX::Message& message, Id) override {
    add("HeaderFields", message.getHeader());
    if (message.getHeader().getField(FIX::FIELD::MsgType) == "A") add("LogonFields", message);
  }

  void add(const std::string& setting, FIX::FieldMap& fields) {
    std::istringstream text(settings.has(setting) ? settings.getString(setting) : "");
    for (std::string tag, value; std::getline(text, tag, '=') && std::getline(text, value, '|');)
      fields.setField(std::stoi(tag), value);
  }
};

// The dictionary tells QuickFIX which fields form repeating groups. It fills in the rest when sending.
FIX::Message parse(const FIX::SessionID& id, const std::string& fields, const FIX::DataDictionary& dictionary) {
  std::string text = "8=" + id.getBeginString().getValue() + "|9=0|" + fields + "|10=000|";
  std::replace(text.begin(), text.end(), '|', '\001');
  return FIX::Message(text, dictionary, false);
}

int main(int count, char** arguments) try {
  if (count != 2) throw std::runtime_error("usage: initiator SETTINGS");
  FIX::SessionSettings settings(arguments[1]);
  const FIX::SessionID id = *settings.getSessions().begin();
  const FIX::DataDictionary dictionary(settings.get(id).getString("DataDictionary"));
  Client client(settings.get(id));
  FIX::FileStoreFactory store(settings);
  Printer printer;
  FIX::SocketInitiator initiator(client, store, settings, printer);
  FIX::Session* session = FIX::Session::lookupSession(id);

  initiator.start();
  for (std::string line; std::getline(std::cin, line);) {
    if (line == "logon") {
      session->logon();
    } else if (line == "logout") {
      session->logout();
    } else if (line.rfind("send ", 0) == 0) {
      FIX::Message message = parse(id, line.substr(5), dictionary);
      session->send(message);
    } else {
      throw std::runtime_error("unknown command: " + line);
    }
  }
  initiator.stop(true);
} catch (const std::exception& error) {
  print("event", error.what());
  return 1;
}
