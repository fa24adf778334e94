class Fields {
    static final short TYPE_ARP = 0x0806;
    static long[] totals = new long[2];
    private long count = TYPE_ARP;

    long next() {
        return totals[0] = count++;
    }
}
