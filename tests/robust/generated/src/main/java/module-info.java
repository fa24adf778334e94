module acl {
    requires static lombok;
    exports acl;
}
