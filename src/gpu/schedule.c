#include "gpu/schedule.h"

#include <math.h>

#include "base/integer.h"

enum {
    LEAST_SAMPLES = 1024, /* fewer would leave any device idle */
    LEAST_STEPS = SCHEDULE_SAMPLE_WORK,
    SHORT_PASS = 128, /* for a view whose samples finish early */
};

/* Loop trips a second that any device manages. */
static const double FIRST_RATE = 1e8, FIRST_SERIAL_RATE = 1e5;

/* No driver takes longer to start a dispatch and tell of its end. */
static const double LONGEST_ROUND_TRIP = 0.004;

/* A timer that is wrong makes a dispatch at most this many slices long. */
static const double TIMER_TRUST = 4;

static double clamp(double value, double low, double high)
{
    return fmin(fmax(value, low), high);
}

Share order_share(const Order *order, Backlog backlog)
{
    const int64_t room = order->slots - least(backlog.samples, order->slots);
    const int64_t tiles = least(room / SCHEDULE_TILE, backlog.tiles);
    const int64_t samples = backlog.samples + tiles * SCHEDULE_TILE;
    const double steps = order->work / fmax((double)samples, 1) - SCHEDULE_SAMPLE_WORK;
    return (Share){tiles, samples, (int)clamp(steps, order->least_steps, order->most_steps)};
}

void schedule_begin(Schedule *schedule, const Workload *load, Speed *speed)
{
    *schedule = (Schedule){.load = *load, .speed = speed, .backlog = {.tiles = load->tiles}};
    if (speed->rate == 0)
        *speed = (Speed){FIRST_RATE, FIRST_SERIAL_RATE, INFINITY, INFINITY};
}

bool schedule_done(const Schedule *schedule)
{
    return schedule->backlog.samples == 0 && schedule->backlog.tiles == 0;
}

static const Flight *flight_of(const Schedule *schedule, int64_t index)
{
    return &schedule->flights[index % SCHEDULE_HISTORY];
}

/*
 * Enough are in flight to outlast two round trips. Beyond those that the tiles need even if every
 * sample finishes at once, a dispatch may turn out empty: one is risked, and more as work drags on.
 */
static bool wants_more(const Schedule *schedule)
{
    const int64_t in_flight = schedule->submitted - schedule->reported;
    const double enough = 2 + floor(2 * LONGEST_ROUND_TRIP / schedule->speed->dispatch_seconds);
    if (in_flight == 0)
        return !schedule_done(schedule);
    if ((double)in_flight >= fmin(enough, schedule->load.in_flight))
        return false;
    int64_t tiles = schedule->backlog.tiles, risked = 0;
    for (int64_t k = schedule->reported; k < schedule->submitted; k++) {
        risked += tiles <= 0 && k > schedule->reported;
        tiles -= flight_of(schedule, k)->order.slots / SCHEDULE_TILE;
    }
    return tiles > 0 || (!flight_of(schedule, schedule->submitted - 1)->order.final &&
                         risked <= schedule->crowded);
}

/* A short pass lets a dispatch hold more samples, at the same worst case. */
static double pass_of(const Schedule *schedule)
{
    const Workload *load = &schedule->load;
    const double pass = least(load->pass, load->longest);
    if (load->at_once)
        return load->longest;
    return load->software ? pass : clamp(4 * schedule->speed->mean_steps, SHORT_PASS, pass);
}

static int64_t most_samples(const Schedule *schedule, const Order *order)
{
    int64_t most = order_share(order, schedule->backlog).samples;
    for (int64_t k = schedule->reported; k < schedule->submitted; k++) {
        const int64_t slots = flight_of(schedule, k)->order.slots;
        most = most > slots ? most : slots;
        most = most > order->slots ? most : order->slots;
    }
    return least(most, schedule->backlog.samples + schedule->backlog.tiles * SCHEDULE_TILE);
}

/* As much as fits the slice even if no sample finishes early, and however few of them there are. */
static Order size_order(const Schedule *schedule)
{
    const Workload *load = &schedule->load;
    const double pass = pass_of(schedule);
    const double serial = schedule->speed->serial_rate / load->trips * load->slice;
    Order order = {.work = schedule->speed->rate / load->trips * load->slice};
    order.slots = (int64_t)clamp(order.work / (pass + SCHEDULE_SAMPLE_WORK), LEAST_SAMPLES,
                                 (double)load->capacity);
    order.most_samples = most_samples(schedule, &order);
    order.most_steps = (int)clamp(serial, fmax(pass, load->pass), load->longest);
    order.least_steps = load->at_once ? load->longest : least(LEAST_STEPS, order.most_steps);
    order.least_steps = order_share(&order, (Backlog){.samples = order.most_samples}).steps;
    order.final = order.least_steps >= load->most_steps;
    return order;
}

bool schedule_next(Schedule *schedule, double now, Order *order)
{
    if (!wants_more(schedule))
        return false;
    *order = size_order(schedule);
    schedule->flights[schedule->submitted++ % SCHEDULE_HISTORY] =
        (Flight){.order = *order, .submitted_at = now};
    return true;
}

/*
 * Any run of dispatches ran between the submission of its first and the report of its last. That
 * bounds the speed from below, and long runs make the round trip count for little. A timer may
 * take off no more than a round trip.
 */
static Speed best_speed(const Schedule *schedule, int64_t first, double now)
{
    Speed best = {.dispatch_seconds = INFINITY};
    Flight sum = {0};
    for (int64_t k = schedule->reported; k >= first; k--) {
        const Flight *flight = flight_of(schedule, k);
        sum.work += flight->work;
        sum.serial_work += flight->serial_work;
        sum.timed += flight->timed > 0 ? flight->timed : INFINITY;
        const double wall = fmax(now - flight->submitted_at, 1e-6);
        const double seconds =
            clamp(sum.timed, fmax(wall / TIMER_TRUST, wall - LONGEST_ROUND_TRIP), wall);
        best.rate = fmax(best.rate, sum.work / seconds);
        best.serial_rate = fmax(best.serial_rate, sum.serial_work / seconds);
        best.dispatch_seconds =
            fmin(best.dispatch_seconds, seconds / (double)(schedule->reported - k + 1));
    }
    return best;
}

/* A dispatch that was quick may have been mostly overhead, so it can only raise a rate. */
static double revise(double rate, double measured, bool overran)
{
    return fmax(measured, overran ? rate / 8 : rate);
}

static void learn(Schedule *schedule, double now)
{
    Speed *speed = schedule->speed;
    const int64_t index = schedule->reported;
    const double began = fmax(flight_of(schedule, index)->submitted_at, schedule->reported_at);
    /* A shader's very first dispatch may include compiling it. */
    const bool overran = now - began > 1.5 * schedule->load.slice + LONGEST_ROUND_TRIP &&
                         isfinite(speed->dispatch_seconds);
    if (overran)
        schedule->first_typical = index;
    const int64_t kept = schedule->submitted - SCHEDULE_HISTORY;
    const Speed seen =
        best_speed(schedule, kept > schedule->first_typical ? kept : schedule->first_typical, now);
    speed->rate = revise(speed->rate, seen.rate, overran);
    speed->serial_rate = revise(speed->serial_rate, seen.serial_rate, overran);
    /* The first report comes a round trip late, which does not make dispatches any longer. */
    const double gap = now - began - (index == 0 ? LONGEST_ROUND_TRIP : 0);
    speed->dispatch_seconds = fmin(seen.dispatch_seconds, fmax(speed->dispatch_seconds, gap));
}

bool schedule_report(Schedule *schedule, const Report *report, double now)
{
    const Workload *load = &schedule->load;
    Flight *flight = &schedule->flights[schedule->reported % SCHEDULE_HISTORY];
    const Share share = order_share(&flight->order, schedule->backlog);
    if (report->left.samples > share.samples ||
        report->left.tiles > schedule->backlog.tiles - share.tiles)
        return false;

    /* Starting a sample may cost next to nothing beside a step, so a card gets no credit for it. */
    const double samples = fmax((double)share.samples, 1);
    const double mean = fmin((double)report->executed / samples, share.steps);
    flight->work = samples * (mean + (load->software ? SCHEDULE_SAMPLE_WORK : 0)) * load->trips;
    flight->serial_work = (report->left.samples > 0 ? share.steps : mean) * load->trips;
    flight->timed = report->seconds;
    learn(schedule, now);
    if (share.tiles > 0)
        schedule->speed->mean_steps = mean;

    schedule->crowded += 2 * report->left.samples > share.samples;
    schedule->backlog = report->left;
    schedule->reported++;
    schedule->reported_at = now;
    return true;
}
