def one_after_another(instance, now):
    starts = []
    for route in instance.jobs:
        starts.append([])
        for _, duration in route:
            starts[-1].append(now)
            now += duration
    return now, starts
