package leases;

final class Console {
    Pool pool;
}
