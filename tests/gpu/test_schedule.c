/* The scheduler against simulated devices, from a slow integrated chip to beyond any card. */
#include <math.h>

#include "base/integer.h"
#include "base/memory.h"
#include "gpu/schedule.h"
#include "support/check.h"

/* A picture of 1920x1080 is cut into patches of 60x60, whose samples all take the same steps. */
enum { ACROSS = 32, DOWN = 18, PATCHES = ACROSS * DOWN, TILES = 1920 * 1080 / SCHEDULE_TILE };

/* Seconds that a dispatch costs the device, and the host, however little it holds. */
static const double LAUNCH = 5e-6, SUBMIT = 3e-6;

/* i915 resets a device after 640 ms. */
static const double WATCHDOG = 0.64;

typedef struct Device {
    double rate;        /* steps a second */
    double round_trip;  /* half of it passes before a dispatch starts, and half after it ends */
    double timer;       /* what its timer shows for a second; 0 if it has none */
    double sample_work; /* steps that starting a sample costs */
    double slice;
    Speed speed;
    double now, free_at; /* the host's time, and when the device will have run what it has got */
} Device;

typedef struct Picture {
    int64_t steps[PATCHES];
    int64_t limit;
} Picture;

typedef struct Outcome {
    double seconds, working; /* from start to readback, and of that spent on samples */
    double longest;          /* dispatch */
    double most_queued;      /* seconds that cancelling would have left the device busy */
    int round_trips;         /* times that the device had nothing to do until the host spoke */
    int dispatches;
} Outcome;

/* Samples under way that have the same steps left. */
typedef struct Cohort {
    int64_t samples, steps;
} Cohort;

typedef struct Run {
    Device *device;
    const Picture *picture;
    Outcome outcome;
    Backlog backlog;
    Cohort *cohorts;
    int cohort_count;
    Report reports[SCHEDULE_MOST_IN_FLIGHT];
    double arrivals[SCHEDULE_MOST_IN_FLIGHT];
    double heard_at; /* when the host last had to wait */
} Run;

/* Returns when the host can know that it has ended. */
static double occupy(Run *run, double seconds)
{
    Device *device = run->device;
    Outcome *outcome = &run->outcome;
    device->now += SUBMIT;
    const double start = device->now + device->round_trip / 2;
    outcome->round_trips += start > device->free_at && run->heard_at >= 0;
    run->heard_at = -1;
    device->free_at = fmax(device->free_at, start) + LAUNCH + seconds;
    outcome->working += seconds;
    outcome->longest = fmax(outcome->longest, seconds);
    outcome->most_queued = fmax(outcome->most_queued, device->free_at - device->now);
    return device->free_at + device->round_trip / 2;
}

static void start_tiles(Run *run, int64_t tiles)
{
    while (tiles > 0) {
        const int64_t next = TILES - run->backlog.tiles, patch = next * PATCHES / TILES;
        const int64_t taken = least(tiles, divide_up((patch + 1) * TILES, PATCHES) - next);
        run->cohorts[run->cohort_count++] =
            (Cohort){taken * SCHEDULE_TILE, run->picture->steps[patch]};
        run->backlog.tiles -= taken;
        tiles -= taken;
    }
}

static void execute(Run *run, const Order *order, int slot)
{
    const Device *device = run->device;
    const Share share = order_share(order, run->backlog);
    assert_true(share.samples <= order->most_samples);
    start_tiles(run, share.tiles);
    const int count = run->cohort_count;
    int64_t executed = 0, serial = 0;
    run->backlog.samples = run->cohort_count = 0;
    for (const Cohort *cohort = run->cohorts; cohort < run->cohorts + count; cohort++) {
        const int64_t steps = least(cohort->steps, share.steps);
        executed += steps * cohort->samples;
        serial = steps > serial ? steps : serial;
        if (steps == share.steps) {
            run->backlog.samples += cohort->samples;
            run->cohorts[run->cohort_count++] = (Cohort){cohort->samples, cohort->steps - steps};
        }
    }
    assert_true(run->cohort_count == 0 || !order->final);

    /* A faster device is wider: one sample alone gets only a lane of it. */
    const double lanes = sqrt(device->rate) / 40;
    const double work = (double)executed + (double)share.samples * device->sample_work;
    const double seconds = fmax(work, (double)serial * lanes) / device->rate;
    run->arrivals[slot] = occupy(run, seconds);
    run->reports[slot] =
        (Report){run->backlog, (uint64_t)executed, (LAUNCH + seconds) * device->timer};
    run->outcome.dispatches++;
}

static void wait_until(Run *run, double time)
{
    if (time > run->device->now)
        run->heard_at = run->device->now = time;
}

static Outcome draw(Device *device, const Picture *picture)
{
    static Cohort cohorts[TILES];
    Schedule schedule;
    Run run = {device, picture, .backlog.tiles = TILES, .cohorts = cohorts};
    const double start = device->now;
    const Workload load = {.tiles = TILES,
                           .capacity = (64 << 20) / 32,
                           .most_steps = picture->limit + 1,
                           .longest = (int)least(picture->limit + 1, 60000),
                           .pass = 512,
                           .trips = 1,
                           .in_flight = SCHEDULE_MOST_IN_FLIGHT,
                           .slice = device->slice};
    schedule_begin(&schedule, &load, &device->speed);
    for (int64_t sent = 0, heard = 0; !schedule_done(&schedule); heard++) {
        for (Order order; schedule_next(&schedule, device->now, &order); sent++)
            execute(&run, &order, (int)(sent % SCHEDULE_MOST_IN_FLIGHT));
        assert_in_range(sent - heard, 1, SCHEDULE_MOST_IN_FLIGHT);
        const int64_t slot = heard % SCHEDULE_MOST_IN_FLIGHT;
        wait_until(&run, run.arrivals[slot]);
        assert_true(schedule_report(&schedule, &run.reports[slot], device->now));
    }
    assert_true(run.cohort_count == 0 && run.backlog.tiles == 0);
    wait_until(&run, occupy(&run, 0)); /* coloring and readback */
    run.outcome.seconds = device->now - start;
    return run.outcome;
}

/* The Julia set of 0.6 + 0.6i, which is dust. */
static const Picture *trivial(void)
{
    static Picture picture;
    for (int k = 0; picture.limit == 0 && k < PATCHES; k++) {
        const int column = k % ACROSS, row = k / ACROSS;
        double x = (column + 0.5 - ACROSS / 2.0) * 3 / DOWN,
               y = (row + 0.5 - DOWN / 2.0) * 3 / DOWN;
        for (; x * x + y * y <= 65536; picture.steps[k]++) {
            const double real = x * x - y * y + 0.6;
            y = 2 * x * y + 0.6;
            x = real;
        }
    }
    picture.limit = 1000;
    return &picture;
}

typedef enum Shape { SOLID, VARIED, LOWER_HALF, SPECK } Shape;

/* Work of about a second on the device, or less where few samples make it. */
static const Picture *heavy(const Device *device, Shape shape)
{
    static Picture picture;
    const double mean = fmax(device->rate / (TILES * SCHEDULE_TILE), 100);
    picture.limit = (int64_t)(20 * mean);
    for (int k = 0; k < PATCHES; k++) {
        const double varied = -log((k * 7919 % PATCHES + 0.5) / PATCHES);
        const double share = shape == SOLID        ? 1
                             : shape == VARIED     ? varied
                             : shape == LOWER_HALF ? 2 * (k > PATCHES / 2)
                                                   : 20 * (k == PATCHES / 3);
        picture.steps[k] = least((int64_t)(share * mean) + 3, picture.limit);
    }
    return &picture;
}

/* The worst that a test has met, which it prints. */
static double worst;

static void require(bool holds, const char *what, const Device *device, Outcome outcome)
{
    if (!holds)
        check_fail(__FILE__, __LINE__,
                   "%s at rate %g, round trip %g, timer %g, sample work %g, slice %g: %g s, %g "
                   "working, %d dispatches of up to %g s, %g s queued, %d round trips",
                   what, device->rate, device->round_trip, device->timer, device->sample_work,
                   device->slice, outcome.seconds, outcome.working, outcome.dispatches,
                   outcome.longest, outcome.most_queued, outcome.round_trips);
}

/* With a true timer, none and two false ones; for a file and for the window. */
static void on_every_device(void (*check)(Device))
{
    static const double round_trips[] = {2e-5, 3e-4, 2e-3}, timers[] = {1, 0, 1e-3, 1e3};
    worst = 0;
    for (int power = 8; power <= 13; power++)
        for (int trip = 0; trip < COUNT_OF(round_trips); trip++)
            for (int timer = 0; timer < COUNT_OF(timers); timer++)
                for (int variant = 0; variant < 4; variant++)
                    check((Device){pow(10, power), round_trips[trip], timers[timer],
                                   variant & 1 ? SCHEDULE_SAMPLE_WORK : 0.1,
                                   .slice = variant & 2 ? 0.006 : 0.04});
}

static Outcome fourth_frame(Device *device, const Picture *picture)
{
    for (int frame = 0; frame < 3; frame++)
        draw(device, picture);
    return draw(device, picture);
}

static void check_busy(Device fresh)
{
    for (Shape shape = SOLID; shape <= LOWER_HALF; shape++) {
        Device device = fresh;
        const Outcome outcome = fourth_frame(&device, heavy(&device, shape));
        require(outcome.working >= 0.8 * outcome.seconds, "idle", &device, outcome);
        worst = fmax(worst, 1 - outcome.working / outcome.seconds);
    }
}

static void long_work_keeps_the_device_busy(UNUSED_STATE)
{
    on_every_device(check_busy);
    print_message("busy for at least %.1f%% of the time\n", 100 * (1 - worst));
}

static void check_prompt(Device device)
{
    for (int after_heavy = 0; after_heavy < 2; after_heavy++) {
        const Outcome outcome = fourth_frame(&device, trivial());
        const double launches = (outcome.dispatches + 1) * LAUNCH;
        require(outcome.round_trips <= 3 &&
                    outcome.seconds <= outcome.working + launches + 3 * device.round_trip,
                "round trips", &device, outcome);
        require(launches <= 0.1 * outcome.working + device.round_trip, "launches", &device,
                outcome);
        worst = fmax(worst, outcome.round_trips);
        draw(&device, heavy(&device, SOLID));
    }
}

static void a_trivial_frame_takes_three_round_trips(UNUSED_STATE)
{
    on_every_device(check_prompt);
    Device card = {1e12, 5e-4, 1, SCHEDULE_SAMPLE_WORK, .slice = 0.04};
    const Outcome typical = fourth_frame(&card, trivial());
    print_message("at most %.0f round trips; at 1e12 and 0.5 ms, %d dispatches and %.2f ms for "
                  "%.2f of work\n",
                  worst, typical.dispatches, 1e3 * typical.seconds, 1e3 * typical.working);
}

static void check_safe(Device device)
{
    for (Shape shape = SOLID; shape <= SPECK; shape++) {
        device.speed = (Speed){0};
        for (int frame = 0; frame < 7; frame++) {
            const Outcome outcome =
                draw(&device, frame == 4 || frame == 6 ? heavy(&device, shape) : trivial());
            /* Only a timer that runs slow can stretch a dispatch beyond its slice. */
            const double most = device.timer == 1e-3 ? WATCHDOG / 4 : 1.01 * device.slice;
            require(outcome.longest <= most, "a long dispatch", &device, outcome);
            require(outcome.most_queued < WATCHDOG, "a long queue", &device, outcome);
            worst = fmax(worst, outcome.longest);
        }
    }
}

static void no_dispatch_nears_a_watchdog(UNUSED_STATE)
{
    on_every_device(check_safe);
    print_message("no dispatch above %.1f ms\n", 1e3 * worst);
}

/* As when a laptop is unplugged. */
static void a_device_that_slows_down_gets_less(UNUSED_STATE)
{
    Device device = {1e11, 5e-4, 1, SCHEDULE_SAMPLE_WORK, .slice = 0.04};
    const Picture *picture = heavy(&device, SOLID);
    draw(&device, picture);
    device.rate /= 5;
    assert_true(draw(&device, picture).longest > 3 * device.slice);
    const Outcome outcome = draw(&device, picture);
    require(outcome.longest <= 1.1 * device.slice, "a long dispatch", &device, outcome);
}

static void impossible_reports_are_refused(UNUSED_STATE)
{
    static const Backlog wrong[] = {{10 * SCHEDULE_TILE + 1, 0}, {0, 1}};
    const Workload load = {10, 4096, 99999, 60000, 512, 1, .in_flight = 4, .slice = 1};
    for (int k = 0; k < COUNT_OF(wrong); k++) {
        Schedule schedule;
        Speed speed = {0};
        Order order;
        schedule_begin(&schedule, &load, &speed);
        assert_true(schedule_next(&schedule, 0, &order));
        assert_false(schedule_report(&schedule, &(Report){.left = wrong[k]}, 1));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(long_work_keeps_the_device_busy),
        cmocka_unit_test(a_trivial_frame_takes_three_round_trips),
        cmocka_unit_test(no_dispatch_nears_a_watchdog),
        cmocka_unit_test(a_device_that_slows_down_gets_less),
        cmocka_unit_test(impossible_reports_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
