"""The iS7's Ethernet card, over EtherNet/IP."""
