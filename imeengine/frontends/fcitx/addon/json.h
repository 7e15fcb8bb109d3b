// The little JSON that the protocol needs: one flat object, whose values may be lists of strings.
// It is here so that building the addon needs no package but Fcitx's own.
#pragma once

#include <fcitx-utils/utf8.h>

#include <cstdio>
#include <cstdlib>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

inline std::string quoted(std::string_view text) {
    std::string result = "\"";
    for (const unsigned char byte : text) {
        char escape[7];
        if (byte < 0x20 || byte == '"' || byte == '\\') {
            std::snprintf(escape, sizeof escape, "\\u%04x", byte);
            result += escape;
        } else {
            result += byte;
        }
    }
    return result + '"';
}

class Answer {
public:
    // Returns nothing unless the line is such an object, in valid UTF-8, on which Fcitx's Text insists.
    static std::optional<Answer> parse(std::string_view line) {
        Answer answer;
        if (!fcitx::utf8::validate(std::string(line)) || !skip(line, '{')) return std::nullopt;
        do {
            const auto name = scalar(line);
            if (!name || !skip(line, ':')) return std::nullopt;
            auto& values = answer.members_[*name];
            const bool isList = skip(line, '[');
            if (isList && skip(line, ']')) continue;
            do {
                const auto value = scalar(line);
                if (!value) return std::nullopt;
                values.push_back(*value);
            } while (isList && skip(line, ','));
            if (isList && !skip(line, ']')) return std::nullopt;
        } while (skip(line, ','));
        return skip(line, '}') ? std::optional(answer) : std::nullopt;
    }

    bool has(const std::string& name) const { return members_.count(name); }
    std::vector<std::string> list(const std::string& name) const {
        return has(name) ? members_.at(name) : std::vector<std::string>();
    }
    std::string text(const std::string& name) const { return list(name).empty() ? "" : members_.at(name)[0]; }
    int number(const std::string& name) const { return std::atoi(text(name).c_str()); }
    bool isTrue(const std::string& name) const { return text(name) == "true"; }

private:
    static bool skip(std::string_view& rest, char sign) {
        while (!rest.empty() && rest[0] == ' ') rest.remove_prefix(1);
        const bool isThere = !rest.empty() && rest[0] == sign;
        rest.remove_prefix(isThere);
        return isThere;
    }

    // A number, true, false and null are kept as they are spelt.
    static std::optional<std::string> scalar(std::string_view& rest) {
        if (skip(rest, '"')) return restOfString(rest);
        const std::string word(rest.substr(0, rest.find_first_of(",]}")));
        rest.remove_prefix(word.size());
        return word;
    }

    static std::optional<std::string> restOfString(std::string_view& rest) {
        constexpr std::string_view letters = "bfnrt", controls = "\b\f\n\r\t";
        std::string text;
        for (size_t at = 0; at < rest.size(); at++) {
            if (rest[at] == '"') {
                rest.remove_prefix(at + 1);
                return text;
            }
            if (rest[at] != '\\' || at + 1 == rest.size()) {
                text += rest[at];
            } else if (rest[++at] == 'u') {  // only controls and lone surrogates are written so
                const auto code = std::strtoul(std::string(rest.substr(at + 1, 4)).c_str(), nullptr, 16);
                text += fcitx::utf8::UCS4ToUTF8(code && (code < 0xD800 || code > 0xDFFF) ? code : 0xFFFD);
                at += 4;
            } else {
                text += letters.find(rest[at]) == letters.npos ? rest[at] : controls[letters.find(rest[at])];
            }
        }
        return std::nullopt;
    }

    std::map<std::string, std::vector<std::string>> members_;
};
