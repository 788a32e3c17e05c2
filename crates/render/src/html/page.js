/* Built from web/src by `just viewer`. */
"use strict";(()=>{function n(s,t="",...e){let o=document.createElement(s);return t&&(o.className=t),h(o,...e)}function h(s,...t){return s.replaceChildren(...t.filter(e=>!!e)),s}function b(s,t,e=""){
return Object.assign(n("button",e,s),{type:"button",onclick:t})}function w(s,t,e){return Object.assign(s,{id:t,title:e,ariaLabel:e})}function y(s){let t=document.
getElementById(s);if(!t)throw new Error(`the page has no #${s}`);return t}function v(s,t){let e=document.createElementNS("http://www.w3.org/2000/svg",s);for(let[
o,i]of Object.entries(t))e.setAttribute(o,`${i}`);return e}function u(s){let t=new DocumentFragment;for(let e of s)t.append(typeof e=="string"?e:n("span",...e));
return t}var S=s=>s.map(t=>typeof t=="string"?t:t[1]).join(""),F=s=>s.map(t=>n("div","",u(t),`
`)),k=s=>n("span",s.reduction?"badge reduction":"badge rule",s.name),p=s=>s.toLocaleString("en"),H=(s,t)=>`${p(s)} ${t}${s===1?"":"s"}`,M=s=>`var(--series-${s%6}\
)`;function T(){let{style:s}=document.documentElement,t=s.colorScheme?s.colorScheme==="dark":matchMedia("(prefers-color-scheme: dark)").matches;s.colorScheme=t?"li\
ght":"dark"}var R=()=>w(b("◐",T),"theme","Light or dark (t)");function P(s){let t=s.at(-1);if(!t)return[];let e=I(s).map(({text:o,change:i})=>n("li",`frame ${i}`,n("code","",u(o)),i!=="kept"&&n("small","",i)));return t.hiddenFrames?
e.push(n("li","rest",`and ${H(t.hiddenFrames,"frame")} more`)):t.stack.every(o=>o.change==="popped")&&e.push(n("li","rest","empty")),[N("Control",n("code","cont\
rol",u(t.control))),N("Continuation",n("ol","stack",...e)),t.tables.length>0&&n("div","maps",...t.tables.map(o=>B(o,s)))]}var N=(s,t)=>n("div","part",n("h3","",
s),t);function I(s){let t=[],e=0;for(let r of s.flatMap(l=>l.stack))r.change==="pushed"?e+=1:r.change==="popped"&&e>0?e-=1:r.change==="popped"&&t.push(r);let o=s.
at(-1)?.stack.filter(r=>r.change!=="popped")??[],i=({text:r},l)=>({text:r,change:l<e?"pushed":"kept"});return[...t,...o.map(i)]}function B({name:s,rows:t,unused:e},o){
let r=o.flatMap(m=>m.tables.filter(g=>g.name===s)).flatMap(m=>m.rows.filter(g=>g.isNew)),l=new Set(r.map(m=>S(m.key))),c=t.map(({key:m,value:g})=>n("tr",l.has(S(
m))?"new":"",Object.assign(n("th","",u(m)),{scope:"row"}),n("td","",u(g)))),a=e>0&&n("small","",`${p(e)} unused`),d=n("caption","",n("span","name",s),a);return n(
"table","map",d,n("tbody","",...c))}var G=190,O=new Map,x=class{constructor(t,e,o){this.machine=t;this.rows=t.rules.map((a,d)=>{let m=b(k(a),()=>o(d),"bare");return Object.assign(m,{title:`Go to w\
here ${a.name} next fires`,tabIndex:d?-1:0}),m.onkeydown=g=>this.moveFocus(g,d),n("tr","",n("td","",m),n("td","",...D(a)))}),this.table=n("div","table",n("table",
"",...this.rows));let i=n("summary","","Rules"),r=n("details","rules",i,this.table);i.onclick=()=>{O.set(t.machine,!r.open)},this.rules=r;let l=n("span","title",
t.title),c=n("h2","",n("b","",t.machine),l,this.counter);this.root=n("section","machine",c,this.states,this.why,this.parts,r),this.root.dataset.machine=t.machine,
this.root.style.setProperty("--series",M(e))}machine;root;counter=n("span","step");states=n("div","states");why=n("div","why");parts=n("div","parts");rows;table;rules;unfold(t){
this.rules.open=O.get(this.machine.machine)??t}show({before:t,steps:e,isWaiting:o}){let i=a=>this.machine.rules[a.rule??-1],r=a=>{let d=i(a);return[d?k(d):n("sm\
all","","start"),n("code","state",u(a.state))]},l=t&&[n("small","","from"),n("code","before",u(t))];h(this.states,...l??[],...e.flatMap(r)),h(this.why,...e.map(
a=>K(i(a),a))),h(this.parts,...P(e));let c=p(e.at(-1)?.number??0);this.counter.textContent=`step ${c}${o?", waiting":""}`,this.root.classList.toggle("waiting",o),
this.rows.forEach((a,d)=>{a.classList.toggle("lit",!o&&e.some(m=>m.rule===d))&&(this.table.scrollTop=a.offsetTop-this.table.clientHeight/2)});for(let a of[this.
states,this.why,this.parts])a.style.setProperty("--kept",`${Math.min(a.offsetHeight,G)}px`)}moveFocus(t,e){let o={ArrowUp:-1,ArrowDown:1}[t.key];o&&(t.preventDefault(),
this.rows[e+o]?.querySelector("button")?.focus())}};function D({left:s,right:t,condition:e}){return[n("span","side",s)," ",n("span","side",`⟼ ${t}`)," ",e&&n(
"span","side faint",e)]}function K(s,{metavariables:t=[]}){let e=t.map(([o,i])=>n("div","",n("dt","",o),n("dd","",u(i))));return s&&n("div","fired",n("code","",
k(s)," ",...D(s)),e.length>0&&n("dl","metavariables",...e))}var E=class{legend=Object.assign(n("figcaption"),{id:"legend"});cursor=v("line",{id:"cursor"});image=v("svg",{id:"plot",preserveAspectRatio:"none",role:"img","a\
ria-label":"Depth of the continuation"});root=n("figure","",this.image,this.legend);course={last:0,deepest:0,depths:[]};constructor(t){this.image.onclick=e=>{let{
left:o,width:i}=this.image.getBoundingClientRect();t(Math.round((e.clientX-o)/i*this.course.last))}}draw(t){this.course=t;let e=Math.max(t.deepest,1);this.image.
setAttribute("viewBox",`0 0 1 ${e}`),this.cursor.setAttribute("y2",`${e}`);let o=t.depths.map((i,r)=>{let l=(r-t.depths.length/2)*e*.05,c=(d,m)=>`${m/Math.max(i.
length-1,1)},${e-d+l}`,a=v("polyline",{points:i.map(c).join(" ")});return a.style.stroke=M(r),a});h(this.image,...o,this.cursor)}mark({position:t,cells:e},o){let i=Math.
min(t/Math.max(this.course.last,1),1);for(let c of["x1","x2"])this.cursor.setAttribute(c,`${i}`);let r=e.map(({steps:c},a)=>{let d=p(c.at(-1)?.depth??0),m=n("sp\
an","",`━ ${o[a]?.machine} ${d}`);return m.style.color=M(a),m}),l=`Depth of the continuation, at most ${p(this.course.deepest)}`;h(this.legend,l,...r)}};var _=1400,z={first:"M4 3v10M12.5 3.5 7 8l5.5 4.5z",back:"M10.5 3 5.5 8l5 5",play:"M5 3l8 5-8 5z",pause:"M5.5 3v10M10.5 3v10",forward:"M5.5 3l5 5-5 5",last:"M12\
 3v10M3.5 3.5 9 8l-5.5 4.5z"};function j(s){return h(v("svg",{viewBox:"0 0 16 16",class:"icon"}),v("path",{d:z[s]}))}var C=class{onShow=()=>{};frame=null;film=null;columns=[];last=0;wanted=0;loading=null;timer=null;moves={
first:()=>this.go(0),back:()=>this.go(this.position-1),play:()=>this.play(this.timer===null),forward:()=>this.go(this.position+1),last:()=>this.go(this.last)};buttons={
first:this.button("first","First (Home)"),back:this.button("back","Back (←)"),play:this.button("play","Play or pause (Space)"),forward:this.button("forward","\
Forward (→)"),last:this.button("last","Last (End)")};slider=w(n("input"),"slider","Position in the run");counter=Object.assign(n("span"),{id:"position"});plot=new E(
t=>this.go(t));machines=n("div","machines");constructor(t){Object.assign(this.slider,{type:"range",min:0,max:0,value:0}),this.slider.oninput=()=>this.go(this.slider.
valueAsNumber);let e=n("nav","",...Object.values(this.buttons),this.slider,this.counter);h(t,e,this.plot.root,this.machines,J()),document.addEventListener("keyd\
own",o=>this.press(o))}get position(){return Math.min(this.wanted,Math.max(this.last,this.frame?.position??0))}open(t,e){this.film=t,this.columns=t.machines.map(
(o,i)=>new x(o,i,r=>this.seek({kind:"rule",from:this.position,column:i,rule:r}))),this.frame=null,this.move(e)}setCourse(t){this.last=t.last,this.plot.draw(t),this.
frame&&this.frame.position>this.last&&this.move(this.last),this.showPosition()}go(t){this.play(!1),this.move(t)}play(t){this.timer!==null&&clearInterval(this.timer),
t&&this.frame&&this.position>=this.last&&this.move(0);let e=()=>{this.frame&&(this.move(this.position+1),this.wanted>=this.last&&this.play(!1))};this.timer=t?window.
setInterval(e,_):null,h(this.buttons.play,j(t?"pause":"play")).ariaPressed=`${t}`}async seek(t){let e=this.film,o=await e?.find(t);typeof o=="number"&&e===this.
film&&this.go(o)}async move(t){this.wanted=Math.max(t,0);let e=this.film;if(!e||this.loading===e)return;this.loading=e;let o;do{o=this.wanted;let i=await e.frame(
o);if(e!==this.film)return;i&&this.show(i),o===this.wanted&&(o=this.wanted=this.frame?.position??0)}while(o!==this.wanted);this.loading=null}show(t){let e=!this.
frame;e&&this.mount(),this.frame=t,t.cells.forEach((o,i)=>{this.columns[i]?.show(o)}),this.showPosition(),this.onShow(t,e)}mount(){let t=this.columns.map(o=>o.root);
h(this.machines,...t).dataset.count=`${t.length}`,this.machines.classList.toggle("crowded",t.length>3);let e=t[0]?.offsetTop===t.at(-1)?.offsetTop;for(let o of this.
columns)o.unfold(e)}showPosition(){if(!this.frame||!this.film)return;let{position:t}=this.frame,e=Math.max(this.last,t);Object.assign(this.slider,{max:e,value:this.
position}),this.counter.textContent=`${p(t)} / ${p(e)}`,this.buttons.first.ariaDisabled=this.buttons.back.ariaDisabled=`${t===0}`,this.buttons.last.ariaDisabled=
this.buttons.forward.ariaDisabled=`${t===e}`,this.plot.mark(this.frame,this.film.machines)}button(t,e){return w(b(j(t),this.moves[t]),t,e)}press(t){let e=t.target instanceof
Element?t.target:document.body;if(t.ctrlKey||t.metaKey||t.altKey||e.closest("[contenteditable], textarea, select, dialog, input:not(#slider)"))return;let i=c=>()=>this.
seek({kind:"reduction",from:this.position,forward:c}),l={Home:this.moves.first,ArrowLeft:this.moves.back,ArrowRight:this.moves.forward,End:this.moves.last," ":e.
closest("button, summary")?void 0:this.moves.play,n:i(!0),p:i(!1),t:T}[t.key];l&&t.preventDefault(),l?.()}};function J(){let s=[["← →","step"],["n p","next \
and previous reduction"],["Home End","first and last"],["Space","play"],["t","light or dark"]],t=e=>e.split(" ").map(o=>n("kbd","",o));return n("p","keys",...s.
map(([e,o])=>n("span","",...t(e),o)))}var $=y("run").textContent.trim().split(`
`),{source:A,machines:L}=JSON.parse($[0]??""),V=JSON.parse($.at(-1)??""),f=[];for(let s of $.slice(1,-1)){let t=JSON.parse(s);f.push(t.map((e,o)=>X(e,f.at(-1)?.[o])))}
function X(s,t){let e=t?.steps.at(-1);if(t&&!s.length)return{...t,isWaiting:!0};let o=e?e.number+1:0;return s.forEach((r,l)=>{r.number??=o+l}),{before:e&&s[0]?.
number===o?e.state:null,steps:s,isWaiting:!1}}function q(s){let t=(r,l)=>{let c=f[r]?.[l];return c&&!c.isWaiting?c.steps.map(a=>a.rule??-1):[]},e=[...f.keys()],
o=e.slice(s.from+1);if(s.kind==="rule")return[...o,...e].find(r=>t(r,s.column).includes(s.rule))??null;let i=r=>L.some(({rules:l},c)=>t(r,c).some(a=>l[a]?.reduction));
return s.forward?o.find(i)??f.length-1:e.slice(0,s.from).findLast(i)??0}var U={machines:L,async frame(s){let t=Math.min(s,f.length-1),e=f[t];return e?{position:t,
cells:e}:null},find:async s=>q(s)};document.title=`${L.map(s=>s.machine).join(", ")}: ${A.slice(0,60)}`;y("source").textContent=A;y("source").after(R());h(y("su\
mmary"),...F(V));if(f.length){let s=new C(y("viewer")),t=()=>Math.round(Number(location.hash.slice(1)))||0,e=L.map((i,r)=>f.map(l=>l[r]?.steps.at(-1)?.depth??0)),
o=e.flat().reduce((i,r)=>Math.max(i,r),0);s.setCourse({last:f.length-1,deepest:o,depths:e}),s.open(U,t()),window.onhashchange=()=>s.go(t())}})();
