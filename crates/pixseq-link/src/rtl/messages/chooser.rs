//! Chooses the link's next message.

use pixseq_rtl::hdl::*;

use super::{Piece, Sealed};

design_block! {
    /// Gives the sealer one whole message at a time: a reply if there is one, or else a datagram's
    /// receipt, or else a header, or else time stamps.
    pub(crate) struct Chooser() as "chooser" {
        pub reply: Signal<In, Piece>,
        pub reply_taken: Signal<Out, Bit>,
        pub header: Signal<In, Piece>,
        pub header_taken: Signal<Out, Bit>,
        pub stamps: Signal<In, Piece>,
        pub stamps_taken: Signal<Out, Bit>,
        /// High for one cycle when a datagram's last reply has been taken.
        pub datagram_over: Signal<In, Bit>,
        pub piece: Signal<Out, Piece>,
        pub piece_taken: Signal<In, Bit>,
        pub sealed: Signal<In, Sealed>,
        owes_receipt: Reg<Bit>,
        on_reply: Reg<Bit>,
        on_receipt: Reg<Bit>,
        on_header: Reg<Bit>,
        on_stamps: Reg<Bit>,
        took_reply: Reg<Bit>,
        took_header: Reg<Bit>,
        took_stamps: Reg<Bit>,
        chosen: Reg<Piece>,
    }
}

ports!(Chooser {
    reply,
    reply_taken,
    header,
    header_taken,
    stamps,
    stamps_taken,
    datagram_over,
    piece,
    piece_taken,
    sealed
});

impl Logic for Chooser {
    #[hdl_gen]
    fn update(&mut self) {
        if !self.on_reply.q.val()
            & !self.on_receipt.q.val()
            & !self.on_header.q.val()
            & !self.on_stamps.q.val()
        {
            self.on_reply.d.next = self.reply.val().offered;
            self.on_receipt.d.next = !self.reply.val().offered & self.owes_receipt.q.val();
            self.on_header.d.next =
                !self.reply.val().offered & !self.owes_receipt.q.val() & self.header.val().offered;
            self.on_stamps.d.next = !self.reply.val().offered
                & !self.owes_receipt.q.val()
                & !self.header.val().offered
                & self.stamps.val().offered;
        } else if self.sealed.val().valid & self.sealed.val().last {
            self.on_reply.d.next = false;
            self.on_receipt.d.next = false;
            self.on_header.d.next = false;
            self.on_stamps.d.next = false;
        }
        self.took_reply.d.next = self.piece_taken.val() & self.on_reply.q.val();
        self.took_header.d.next = self.piece_taken.val() & self.on_header.q.val();
        self.took_stamps.d.next = self.piece_taken.val() & self.on_stamps.q.val();
        self.owes_receipt.d.next = self.datagram_over.val()
            | (self.owes_receipt.q.val() & !(self.piece_taken.val() & self.on_receipt.q.val()));

        self.chosen.d.next = self.reply.val();
        if self.on_header.q.val() {
            self.chosen.d.next = self.header.val();
        } else if self.on_stamps.q.val() {
            self.chosen.d.next = self.stamps.val();
        } else if !self.on_reply.q.val() {
            comment!("A receipt is one byte, whose value does not matter.");
            self.chosen.d.next.offered = self.on_receipt.q.val() & self.owes_receipt.q.val();
            self.chosen.d.next.last = true;
            self.chosen.d.next.is_receipt = true;
        }
        self.piece.next = self.chosen.q.val();
        self.reply_taken.next = self.took_reply.q.val();
        self.header_taken.next = self.took_header.q.val();
        self.stamps_taken.next = self.took_stamps.q.val();
    }
}
