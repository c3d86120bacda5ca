#include "core/io/formats/mps.hpp"

#include <algorithm>

#include "core/io/formats/mps_card.hpp"
#include "core/io/formats/mps_data.hpp"
#include "core/io/formats/numbers.hpp"
#include "core/io/formats/problem_builder.hpp"
#include "core/io/formats/words.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// Goes through the file's sections, and hands the lines of data to MpsData.
class MpsReader {
 public:
  MpsReader(Source& source, bool is_fixed)
      : source_(&source), builder_(source), data_(source, builder_), is_fixed_(is_fixed) {}

  Problem read() {
    std::string_view rest = trim_back(source_->text());
    while (section_ != MpsSection::end) {
      if (rest.empty()) fail_incomplete();
      const MpsCard card = split(take_line(rest));
      if (card.size == 0) continue;
      if (const auto next = section_opened_by(card, section_)) {
        open_section(*next, card);
      } else if (rest.empty() && section_ != MpsSection::start) {
        fail_incomplete();  // Rather than blame what is left of the line.
      } else {
        read_data(card);
      }
    }
    check_tail(rest);
    apply_sense_comment();
    data_.finish();
    return builder_.finish(ProblemBuilder::Repeats::suspect);
  }

 private:
  // The line's fields without comments.
  MpsCard split(std::string_view line) {
    if (line.starts_with('*')) {
      if (is_keyword(trim(line), "*sense:maximize")) sense_comment_ = line;
      return {};
    }
    const auto fixed = is_fixed_ ? split_fixed(line, section_) : std::nullopt;
    MpsCard card = fixed ? *fixed : split_free(line);
    if (card.size == 0 || is_typed_comment(card)) return {};
    for (std::size_t k = 2; k < card.size; ++k) {
      if (card[k].front() != '$' || is_name(card[k])) continue;
      std::fill(card.fields.begin() + k, card.fields.end(), std::string_view());
      card.size = k;
    }
    return card;
  }

  // Not in the standard, but people write them. Some lines begin with a name, and so may that.
  bool is_typed_comment(const MpsCard& card) const {
    constexpr std::string_view kMarks = "*#$";
    if (kMarks.find(card[0].front()) == std::string_view::npos) return false;
    if (section_ < MpsSection::columns || section_ > MpsSection::ranges) return true;
    return card[0].find_first_not_of(kMarks) == std::string_view::npos && !data_.is_row(card[0]) &&
           !(data_.is_row(card[1]) && to_number(card[2]));
  }

  bool is_name(std::string_view word) const {
    return section_ == MpsSection::bounds ? builder_.columns().contains(word)
                                          : section_ != MpsSection::rows && data_.is_row(word);
  }

  void open_section(MpsSection section, const MpsCard& card) {
    section_ = section;
    header_ = card[0];
    if (card.size == 1) return;
    if (section == MpsSection::name) builder_.set_name(card[1]);
    if (section == MpsSection::sense) read_sense(card[1]);
    if (section == MpsSection::objective_name) {
      data_.choose_objective(trim(trim_front(card.line).substr(header_.size())));
    }
  }

  void read_data(const MpsCard& card) {
    const bool is_header = card.size == 1 && !is_blank(card.line.front());
    if (is_header && section_ >= MpsSection::rows) {
      source_->fail(card[0], "{} is not a section of an MPS file", quote(card[0]));
    }
    switch (section_) {
      case MpsSection::sense:
        read_sense(card[0]);
        break;
      case MpsSection::objective_name:
        data_.choose_objective(trim(card.line));
        break;
      case MpsSection::rows:
        data_.read_row(card);
        break;
      case MpsSection::columns:
        data_.read_column(card);
        break;
      case MpsSection::rhs:
        data_.read_rhs(card);
        break;
      case MpsSection::ranges:
        data_.read_range(card);
        break;
      case MpsSection::bounds:
        data_.read_bound(card);
        break;
      case MpsSection::quadratic:
        fail_quadratic(header_);
      case MpsSection::discrete:
        source_->fail(header_, "the section {} is not supported: smm solves only linear programs",
                      header_);
      default:
        fail_before_rows(card);
    }
  }

  void read_sense(std::string_view word) {
    if (!means_minimize(word) && !means_maximize(word)) {
      source_->fail(word, "OBJSENSE must be MIN or MAX, not {}", quote(word));
    }
    builder_.set_sense(means_maximize(word) ? Sense::maximize : Sense::minimize);
    has_sense_ = true;
  }

  // PuLP states the sense in a comment alone, and does not negate the costs.
  void apply_sense_comment() {
    if (has_sense_ || sense_comment_.empty()) return;
    source_->warn(sense_comment_, "maximising, as this comment says; OBJSENSE would overrule it");
    builder_.set_sense(Sense::maximize);
  }

  // Some writers put a quadratic objective after ENDATA.
  void check_tail(std::string_view rest) {
    std::string_view stray;
    while (!rest.empty()) {
      const MpsCard card = split(take_line(rest));
      if (card.size == 0) continue;
      if (section_opened_by(card, section_) == MpsSection::quadratic) fail_quadratic(card[0]);
      if (stray.empty()) stray = card[0];
    }
    if (!stray.empty()) source_->warn(stray, "the text after ENDATA is ignored");
  }

  [[noreturn]] void fail_quadratic(std::string_view header) const {
    source_->fail(header, "{} holds quadratic terms, and smm solves only linear programs", header);
  }

  [[noreturn]] void fail_before_rows(const MpsCard& card) const {
    const bool is_packed = section_ == MpsSection::name && card.size == MpsCard::kMaxFields &&
                           is_digit(card[0].front());
    source_->fail(card.line, "expected ROWS but found {}: {}", quote(trim(card.line)),
                  is_packed ? "expand Netlib's packed format with its emps program first"
                            : "this is not an MPS file");
  }

  [[noreturn]] void fail_incomplete() const {
    source_->fail(source_->end(), "the file is incomplete: it ends {}{}, without ENDATA",
                  header_.empty() ? "before ROWS" : "inside ", header_);
  }

  Source* source_;
  ProblemBuilder builder_;
  MpsData data_;
  bool is_fixed_;
  MpsSection section_ = MpsSection::start;
  std::string_view header_;
  std::string_view sense_comment_;
  bool has_sense_ = false;
};

}  // namespace

// Free first: a free file with narrow, even columns can fit the fixed ones by chance.
Problem parse_mps(Source& source) {
  try {
    return MpsReader(source, false).read();
  } catch (const Error&) {
    if (!is_fixed_with_spaces(source.text())) throw;
  }
  source.clear_warnings();
  return MpsReader(source, true).read();
}

}  // namespace smm
