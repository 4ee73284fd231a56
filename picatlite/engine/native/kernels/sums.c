// Linear sums and disjunctions. It is the twin of `Sum`, and of the normaliser's methods that take
// no terms.
#include "kernels/sums.h"

int64_t plus_product(Posting *posting, int64_t sum, int64_t one, int64_t other) {
    __int128 result = sum + (__int128)one * other;
    if (result > LARGEST_VALUE || result < -LARGEST_VALUE) note(posting, DECLINED);
    return is_going(posting) ? (int64_t)result : 0;
}

void add_variable(Posting *posting, int64_t number, int64_t coefficient) {
    if (!is_going(posting) || coefficient == 0) return;
    push(&posting->core->scratch, (Value)number);
    push(&posting->core->scratch, (Value)coefficient);
}

void add_literal(Posting *posting, Sum *sum, Literal literal, int64_t factor) {
    if (literal == 1 || (literal > 1 && !(literal & 1))) {
        sum->constant = plus_product(posting, sum->constant, factor, 1);
    }
    if (literal > 1) add_variable(posting, number_under(literal), literal & 1 ? factor : -factor);
}

void scale(Posting *posting, Sum *sum, int64_t factor) {
    Buffer *scratch = &posting->core->scratch;
    for (size_t i = sum->base + 1; i < scratch->count; i += 2) {
        scratch->items[i] = (Value)plus_product(posting, 0, (int64_t)scratch->items[i], factor);
    }
    sum->constant = plus_product(posting, 0, sum->constant, factor);
}

static int by_first_word(const void *one, const void *other) {
    return (*(const Value *)one > *(const Value *)other) -
           (*(const Value *)one < *(const Value *)other);
}

size_t merge(Posting *posting, Sum sum) {
    Buffer *scratch = &posting->core->scratch;
    size_t count = (scratch->count - sum.base) / 2, kept = 0;
    if (count == 0) return 0;
    Value *pairs = scratch->items + sum.base;
    qsort(pairs, count, 2 * sizeof(Value), by_first_word);
    for (size_t i = 0; i < count;) {
        int64_t total = 0;
        Value number = pairs[2 * i];
        for (; i < count && pairs[2 * i] == number; i++) {
            total = plus_product(posting, total, (int64_t)pairs[2 * i + 1], 1);
        }
        pairs[2 * kept] = number;
        pairs[2 * kept + 1] = (Value)total;
        kept += total != 0;
    }
    scratch->count = sum.base + 2 * kept;
    return kept;
}

Literal truth_of_sum(Posting *posting, Sum sum, SumRelation relation, Literal into) {
    Buffer *scratch = &posting->core->scratch;
    size_t count = merge(posting, sum);
    if (count == 0 || !is_going(posting)) {
        scratch->count = sum.base;
        bool is_zero = sum.constant == 0;
        bool holds =
            relation == SUM_AT_MOST ? sum.constant <= 0 : is_zero == (relation == SUM_EQUALS);
        return is_going(posting) ? equated(posting, holds, into) : 0;
    }
    if (into == NO_LITERAL) into = positive(temporary(posting, 0, 1));
    if (!(into & 1) && relation == SUM_AT_MOST) {
        scale(posting, &sum, -1);
        sum.constant = plus_product(posting, sum.constant, 1, 1);
    } else if (!(into & 1)) {
        relation = relation == SUM_EQUALS ? SUM_DIFFERS : SUM_EQUALS;
    }
    for (size_t i = 0; i < 2 * count; i++) {
        push(scratch, scratch->items[sum.base + (i < count ? 2 * i : 2 * (i - count) + 1)]);
    }
    const int64_t *numbers = (int64_t *)scratch->items + sum.base + 2 * count;
    if (is_going(posting)) {
        int64_t truth = into > 1 ? number_under(into) : NO_VARIABLE;
        note(posting, solver_post_linear(posting->model.solver, count, numbers + count, numbers,
                                         relation, -sum.constant, truth));
    }
    scratch->count = sum.base;
    return into;
}

Literal equated(Posting *posting, Literal literal, Literal other) {
    if (other == NO_LITERAL) return literal;
    if (literal > 1 || other > 1) {
        Sum difference = new_sum(posting);
        add_literal(posting, &difference, literal, 1);
        add_literal(posting, &difference, other, -1);
        truth_of_sum(posting, difference, SUM_EQUALS, 1);
    } else if (literal != other) {
        note(posting, FAILED);
    }
    return other;
}

int64_t named(Posting *posting, Sum sum) {
    Buffer *scratch = &posting->core->scratch;
    size_t count = (scratch->count - sum.base) / 2;
    int64_t number = NO_VARIABLE;
    if (!is_going(posting)) {
    } else if (count == 0) {
        number = temporary(posting, sum.constant, sum.constant);
    } else if (count == 1 && sum.constant == 0 && scratch->items[sum.base + 1] == 1) {
        number = (int64_t)scratch->items[sum.base];
    } else {
        add_variable(posting, number = temporary(posting, -LARGEST_VALUE, LARGEST_VALUE), -1);
        truth_of_sum(posting, sum, SUM_EQUALS, 1);
    }
    scratch->count = sum.base;
    return number;
}

Literal any_of(Posting *posting, size_t base, Literal into) {
    Buffer *scratch = &posting->core->scratch;
    if (!is_going(posting)) return discarding(posting->core, base, FAILED);
    Value *literals = scratch->items + base;
    size_t count = 0, positive_count = 0;
    bool holds = false;
    qsort(literals, scratch->count - base, sizeof(Value), by_first_word);
    for (size_t i = 0; i < scratch->count - base; i++) {
        holds |= literals[i] == 1;
        bool is_new = literals[i] > 1 && (count == 0 || literals[count - 1] != literals[i]);
        if (is_new) literals[count++] = literals[i];
    }
    scratch->count = base;
    if (holds || count < 2) {
        return equated(posting, holds || !count ? holds : (Literal)*literals, into);
    }
    if (into == NO_LITERAL) into = positive(temporary(posting, 0, 1));
    scratch->count = base + count;
    if (into & 1) {
        for (size_t i = 0; i < 2 * count; i++) {
            Literal literal = (Literal)scratch->items[base + i % count];
            if ((literal & 1) == (i < count)) push(scratch, (Value)number_under(literal));
            positive_count += i < count && (literal & 1);
        }
        note(posting, solver_post_clause(posting->model.solver, count,
                                         (int64_t *)scratch->items + base + count, positive_count,
                                         into > 1 ? number_under(into) : NO_VARIABLE));
    } else {
        Sum total = new_sum(posting);
        for (size_t i = 0; i < count; i++) {
            add_literal(posting, &total, (Literal)scratch->items[base + i], 1);
        }
        truth_of_sum(posting, total, SUM_AT_MOST, into ^ 1);
    }
    scratch->count = base;
    return into;
}
