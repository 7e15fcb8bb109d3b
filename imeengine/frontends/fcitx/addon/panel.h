// Draws an answer: the preedit, the candidate window, and the line for hints.
#pragma once

#include <fcitx/candidatelist.h>
#include <fcitx/inputcontext.h>
#include <fcitx/inputpanel.h>

#include <functional>

#include "json.h"

// Sends the members of a request for a field, and carries out the answer.
using Request = std::function<void(fcitx::InputContext*, const std::string&)>;

class Row : public fcitx::CandidateWord {
public:
    Row(fcitx::Text text, int number, Request request) : CandidateWord(text), number_(number), request_(request) {}

    void select(fcitx::InputContext* field) const override {
        // A copy is called, here and below, since drawing the answer destroys the page.
        Request{request_}(field, "\"op\":\"select\",\"number\":" + std::to_string(number_));
    }

private:
    int number_;
    Request request_;
};

// One page. The helper turns the pages.
class Page : public fcitx::CandidateList, public fcitx::PageableCandidateList {
public:
    Page(const Answer& answer, fcitx::InputContext* field, Request request)
        : field_(field), request_(request), selected_(answer.number("selected")) {
        const auto texts = answer.list("candidates"), notes = answer.list("notes");
        for (size_t index = 0; index < texts.size() && index < notes.size(); index++) {
            const fcitx::Text text(notes[index].empty() ? texts[index] : texts[index] + "\u3000" + notes[index]);
            rows_.push_back(std::make_unique<Row>(text, index + 1, request));
            labels_.emplace_back(std::to_string(index + 1) + " ");
        }
        hasOthers_ = answer.number("total") > size();
        setPageable(this);
    }

    const fcitx::Text& label(int index) const override { return labels_.at(index); }
    const fcitx::CandidateWord& candidate(int index) const override { return *rows_.at(index); }
    int size() const override { return rows_.size(); }
    int cursorIndex() const override { return selected_; }
    fcitx::CandidateLayoutHint layoutHint() const override { return fcitx::CandidateLayoutHint::Vertical; }

    bool hasPrev() const override { return hasOthers_; }
    bool hasNext() const override { return hasOthers_; }
    bool usedNextBefore() const override { return true; }
    void prev() override { Request{request_}(field_, "\"op\":\"page\",\"by\":-1"); }
    void next() override { Request{request_}(field_, "\"op\":\"page\",\"by\":1"); }

private:
    fcitx::InputContext* field_;
    Request request_;
    std::vector<std::unique_ptr<Row>> rows_;
    std::vector<fcitx::Text> labels_;
    int selected_;
    bool hasOthers_;
};

// Its cursor counts bytes, and the window opens there.
inline fcitx::Text preeditOf(const Answer& answer) {
    const bool isConverting = answer.text("state") == "converting";
    const auto segments = answer.list("segments");
    fcitx::Text preedit;
    for (size_t index = 0; index < segments.size(); index++) {
        const bool isFocus = isConverting && static_cast<int>(index) == answer.number("focus");
        if (isFocus) preedit.setCursor(preedit.textLength());
        preedit.append(segments[index], isFocus ? fcitx::TextFormatFlag::HighLight : fcitx::TextFormatFlag::Underline);
    }
    if (!isConverting) {
        const std::string text = preedit.toString();
        const size_t cursor = std::min<size_t>(answer.number("cursor"), fcitx::utf8::length(text));
        preedit.setCursor(fcitx::utf8::ncharByteLength(text.begin(), cursor));
    }
    return preedit;
}

inline std::string footerOf(const Answer& answer) {
    for (const char* name : {"notice", "hint"}) {
        if (!answer.text(name).empty()) return answer.text(name);
    }
    if (!answer.number("total")) return "";
    return std::to_string(answer.number("first") + answer.number("selected") + 1) + "/" + answer.text("total");
}

// An empty answer clears the panel.
inline void draw(fcitx::InputContext* field, const Answer& answer, const Request& request) {
    auto& panel = field->inputPanel();
    panel.reset();
    if (field->capabilityFlags().test(fcitx::CapabilityFlag::Preedit)) {
        panel.setClientPreedit(preeditOf(answer));
    } else {
        panel.setPreedit(preeditOf(answer));
    }
    if (answer.number("total")) panel.setCandidateList(std::make_unique<Page>(answer, field, request));
    if (const auto footer = footerOf(answer); !footer.empty()) panel.setAuxDown(fcitx::Text(footer));
    field->updatePreedit();
    field->updateUserInterface(fcitx::UserInterfaceComponent::InputPanel);
}
