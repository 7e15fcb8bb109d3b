// The Fcitx 5 engine. It passes keys to imeengine and draws the answers, and knows nothing of typing.
#include <fcitx/action.h>
#include <fcitx/addonfactory.h>
#include <fcitx/addonmanager.h>
#include <fcitx/inputmethodengine.h>
#include <fcitx/instance.h>
#include <fcitx/menu.h>
#include <fcitx/statusarea.h>
#include <fcitx/userinterfacemanager.h>

#include <list>

#include "helper.h"
#include "panel.h"

using namespace fcitx;

namespace {

constexpr unsigned kContext = 500;  // characters sent from each side of the cursor
constexpr int kFirstXCode = 8;      // X's key codes are Linux's plus this

std::string privacyOf(const InputContext* field) {
    const auto flags = field->capabilityFlags();
    if (flags.test(CapabilityFlag::Password)) return "password";
    if (flags.test(CapabilityFlag::Sensitive)) return "private";
    const CapabilityFlags unmarked{CapabilityFlag::Terminal, CapabilityFlag::Digit, CapabilityFlag::Number, CapabilityFlag::Dialable};
    return flags.testAny(unmarked) ? "japanese_only" : "ordinary";
}

// Returns the members of a request that describe the text, or nothing if it is not known.
std::string textOf(const InputContext* field) {
    const auto& around = field->surroundingText();
    const std::string& text = around.text();
    if (!field->capabilityFlags().test(CapabilityFlag::SurroundingText) || !around.isValid() || !utf8::validate(text)) return "";
    const unsigned length = utf8::length(text), cursor = std::min(around.cursor(), length);
    const unsigned first = cursor - std::min(cursor, kContext), last = std::min(length, cursor + kContext);
    const unsigned anchor = around.anchor();
    // Part of a selection would be reconverted, and then replace all of it.
    if (anchor < first || anchor > last) return ",\"text\":\"\"";
    const size_t start = utf8::ncharByteLength(text.begin(), first), end = utf8::ncharByteLength(text.begin(), last);
    return ",\"text\":" + ::quoted(std::string_view(text).substr(start, end - start)) +
           ",\"cursor\":" + std::to_string(cursor - first) + ",\"anchor\":" + std::to_string(anchor - first);
}

class Engine : public InputMethodEngineV2 {
public:
    explicit Engine(Instance* instance)
        : instance_(instance), helper_(instance->eventLoop(), [this](const Answer& late) { suggest(late); }) {
        for (const auto& mode : kModes) {
            addItem(mode.name, std::string(mode.symbol) + "  " + mode.label, [&mode] { return "\"mode\":" + ::quoted(mode.name); });
        }
        addItem("live", "Live conversion", [this] { return std::string("\"live\":") + (isLive_ ? "false" : "true"); });
        modeButton_.setMenu(&menu_);
        instance_->userInterfaceManager().registerAction("imeengine-mode", &modeButton_);
        showMode(nullptr);
        helper_.start();
    }

    void keyEvent(const InputMethodEntry&, KeyEvent& event) override {
        if (event.isRelease() || event.rawKey().isModifier()) return;
        InputContext* field = event.inputContext();
        if (helper_.hasEnded()) giveUp(field);
        helper_.start();
        const Key key = event.rawKey();  // key() has lost Shift
        std::string request = "\"op\":\"key\",\"keysym\":" + std::to_string(key.sym()) +
                              ",\"modifiers\":" + std::to_string(key.states().toInteger() & kModifiers) +
                              ",\"code\":" + std::to_string(std::max(0, key.code() - kFirstXCode)) +
                              ",\"privacy\":" + ::quoted(privacyOf(field));
        // A text that has not changed may be older than our last commit, so it is not sent again.
        if (const std::string text = textOf(field); text != sentText_ && helper_.isReady()) request += sentText_ = text;
        if (send(field, request)) event.filterAndAccept();
    }

    void activate(const InputMethodEntry&, InputContextEvent& event) override {
        event.inputContext()->statusArea().addAction(StatusGroup::InputMethod, &modeButton_);
        helper_.start();
    }

    // On a click or a loss of focus the preedit has been committed for us, if the application drew it.
    void reset(const InputMethodEntry&, InputContextEvent& event) override {
        InputContext* field = event.inputContext();
        const bool isSwitch = event.type() == EventType::InputContextSwitchInputMethod;
        const bool isLeftToUs = isSwitch || !field->capabilityFlags().test(CapabilityFlag::Preedit);
        if (isLeftToUs && !shown_.empty()) field->commitString(shown_);
        helper_.tell("\"op\":\"reset\"");
        clear(field);
    }

    std::string subMode(const InputMethodEntry&, InputContext&) override { return mode_->label; }
    std::string subModeLabelImpl(const InputMethodEntry&, InputContext&) override { return mode_->symbol; }

private:
    static constexpr unsigned kModifiers = 0x1C00004F;  // Shift, Caps Lock, Ctrl, Alt, Super, Hyper and Meta

    // Returns whether the request was handled.
    bool send(InputContext* field, const std::string& request) {
        const auto answer = helper_.ask(request);
        if (!answer) {
            if (!helper_.isRunning() || helper_.hasEnded()) giveUp(field);
            return false;
        }
        if (answer->has("error")) return false;
        if (const int count = answer->number("erase")) field->deleteSurroundingText(-count, count);
        if (!answer->text("commit").empty()) field->commitString(answer->text("commit"));
        shown_ = preeditOf(*answer).toString();
        draw(field, *answer, [this](InputContext* its, const std::string& another) { send(its, another); });
        takeMode(field, *answer);
        field_ = field->watch();
        if (answer->text("state") == "composing" && footerOf(*answer).empty()) helper_.tell("\"op\":\"suggest\"");
        return answer->isTrue("handled");
    }

    // The helper is dead or too slow. What was being typed is committed as it is shown.
    void giveUp(InputContext* field) {
        helper_.stop();
        if (!shown_.empty()) field->commitString(shown_);
        clear(field);
    }

    void clear(InputContext* field) {
        shown_.clear();
        sentText_.clear();
        draw(field, Answer(), nullptr);
    }

    void suggest(const Answer& answer) {
        std::string line = "Tab ▸";
        for (const auto& text : answer.list("suggestions")) line += "\u3000" + text;
        if (!field_.isValid() || answer.list("suggestions").empty()) return;
        field_.get()->inputPanel().setAuxDown(Text(line));
        field_.get()->updateUserInterface(UserInterfaceComponent::InputPanel);
    }

    void addItem(const std::string& name, const std::string& label, std::function<std::string()> setting) {
        SimpleAction& item = items_.emplace_back();
        item.setShortText(label);
        item.setCheckable(true);
        item.connect<SimpleAction::Activated>([this, setting](InputContext* field) { send(field, "\"op\":\"set\"," + setting()); });
        instance_->userInterfaceManager().registerAction("imeengine-" + name, &item);
        menu_.addAction(&item);
    }

    void takeMode(InputContext* field, const Answer& answer) {
        if (answer.text("mode") == mode_->name && answer.isTrue("live") == isLive_) return;
        for (const auto& mode : kModes) {
            if (answer.text("mode") == mode.name) mode_ = &mode;
        }
        isLive_ = answer.isTrue("live");
        showMode(field);
    }

    void showMode(InputContext* field) {
        auto item = items_.begin();
        for (const auto& mode : kModes) (item++)->setChecked(&mode == mode_);
        item->setChecked(isLive_);
        modeButton_.setShortText(std::string("Input mode (") + mode_->symbol + ")");
        if (field) field->updateUserInterface(UserInterfaceComponent::StatusArea);
    }

    Instance* instance_;
    Helper helper_;
    TrackableObjectReference<InputContext> field_;
    std::string shown_, sentText_;
    const Mode* mode_ = kModes;
    bool isLive_ = true;
    std::list<SimpleAction> items_;
    Menu menu_;
    SimpleAction modeButton_;
};

class Factory : public AddonFactory {
    AddonInstance* create(AddonManager* manager) override { return new Engine(manager->instance()); }
};

}  // namespace

FCITX_ADDON_FACTORY(Factory)
