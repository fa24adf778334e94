package net.routing;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import net.address.Ipv4Address;

/** Longest-prefix matching over the routes whose devices are up. */
public final class RoutingTable {
    private final List<Route> routes = new ArrayList<>();
    private final Set<String> downDevices = new HashSet<>();

    public void add(Route route) {
        routes.add(route);
    }

    public void linkDown(String device) {
        downDevices.add(device);
    }

    public void linkUp(String device) {
        downDevices.remove(device);
    }

    public Optional<Route> lookup(Ipv4Address destination) {
        Route best = null;
        for (Route route : routes) {
            if (downDevices.contains(route.device())) {
                continue;
            }
            if (route.prefix().contains(destination) && (best == null || route.isBetterThan(best))) {
                best = route;
            }
        }
        return Optional.ofNullable(best);
    }

    /** One of several equal paths, always the same one for a flow's hash. */
    public static Route choose(List<Route> paths, int flowHash) {
        return paths.get(Math.floorMod(flowHash, paths.size()));
    }
}
